using Finde.Core.Data;
using Finde.Core.Sweeps.Searches;
using Finde.Core.Trials;
using MathNet.Numerics.Statistics;

namespace Finde.Benchmarks;

/// <summary>
/// How well the 1-step error at a rung foretells the last, as it stands and after the cool-down, over learning rates
/// around the best. The rate of the better half shows which rates a score favours.
/// </summary>
internal static class EarlyScoreBenchmark
{
    private const int Rates = 12;
    private const int Iterations = 9000;

    public static void Run()
    {
        Console.WriteLine(
            $"{"", -22}{"rung", 6}  rank correlation with the end, and mean rate of the better half over the end's"
        );
        foreach ((string name, string[] task) in SearchTasks.All)
        {
            PlannedSearch search = SearchTasks.Plan([.. task, $"iterations={Iterations}", "draft=true"]).Search!;
            Dataset data = search.Template.Data.Generate();
            double[] rates = MathNet.Numerics.Generate.LogSpaced(Rates, -3, -1);
            (double Raw, double Cooled)[][] errors =
            [
                .. rates
                    .AsParallel()
                    .AsOrdered()
                    .Select(rate => Errors(search.Template with { LearningRate = rate }, data)),
            ];
            double[] last = [.. errors.Select(rungs => rungs[^1].Raw)];

            double BetterRate(IEnumerable<double> scores) =>
                scores.Zip(rates).Order().Take(Rates / 2).Select(pair => pair.Second).GeometricMean();

            string Judge(IEnumerable<double> early) =>
                $"{Correlation.Spearman(early, last), 5:0.00} ×{BetterRate(early) / BetterRate(last):0.00}";

            for (int rung = 0; rung < Rungs.Count - 1; rung++)
            {
                string raw = Judge(errors.Select(rungs => rungs[rung].Raw));
                string cooled = Judge(errors.Select(rungs => rungs[rung].Cooled));
                Console.WriteLine(
                    $"{name, -22}{Rungs.Iteration(rung, Iterations), 6}  as it stands {raw}   cooled {cooled}"
                );
            }
        }
    }

    private static (double Raw, double Cooled)[] Errors(TrialSettings settings, Dataset data)
    {
        using var training = new Training(settings, data);
        var errors = new (double, double)[Rungs.Count];
        for (int rung = 0; rung < Rungs.Count; rung++)
        {
            TrialSettings candidate = settings with { ScoreAt = Rungs.Iteration(rung, settings.Iterations) };
            while (training.Iteration < candidate.ScoreAt && !training.HasEnded)
            {
                training.Step();
            }

            double Error(int coolDown)
            {
                using var copy = new Training(settings, data, Training.Cpu, training.Save());
                copy.CoolDown(coolDown, default);
                return Evaluation.Run(copy, candidate, data, default).Validation?.OneStep ?? double.MaxValue;
            }

            errors[rung] = (Error(0), Error(Rungs.CoolDown(candidate)));
        }

        return errors;
    }
}
