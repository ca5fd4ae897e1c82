using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace Finde.Benchmarks;

/// <summary>
/// Scores discovery, without networks, on systems with parameters and inputs. Every formula is held against the equations
/// themselves, on the states of fresh series.
/// </summary>
internal static class ExperimentsBenchmark
{
    /// <summary>A law is true if its terms' rates cancel to this share, and a balance if it misses its rate by no more.</summary>
    private const double LawTolerance = 0.02;
    private const double BalanceTolerance = 0.05;

    /// <summary>A balance is the expected one if its rate follows that one's this closely, in every series.</summary>
    private const double SameRate = 0.995;

    private const int FreshSeed = 1000;

    private static readonly double[] NoiseLevels = [0, 0.01];

    /// <summary>Prints a table in Markdown, and each verdict on standard error.</summary>
    /// <param name="which">"tuned", "aside", or a part of one system's name. Null for all.</param>
    /// <param name="noises">Empty for the usual levels.</param>
    public static void Run(string? which, double[] noises)
    {
        Console.WriteLine(
            "| Systems | Noise | Laws | False laws | Balances | Wrong balances | Controls that name an input |"
        );
        Console.WriteLine("|---|--:|--:|--:|--:|--:|--:|");
        (string Name, Experiment[] Systems)[] groups = [("tuned", Experiments.Tuned), ("aside", Experiments.Aside)];
        double[] levels = noises is [] ? NoiseLevels : noises;
        foreach ((string name, Experiment[] all) in groups)
        {
            Experiment[] systems = Array.FindAll(all, system =>
                which is null || which == name || system.Name.Contains(which, StringComparison.Ordinal)
            );
            foreach (double noise in systems is [] ? [] : levels)
            {
                Score[] scores = [.. systems.Select(system => ScoreOf(system, noise))];
                bool[] controls = [.. systems.SelectMany(system => Controls(system, noise))];
                Console.WriteLine(
                    $"| {systems.Length} {name} | {noise:0%} | {scores.Sum(one => one.Laws)} of {systems.Sum(one => one.Laws)} | "
                        + $"{scores.Sum(one => one.FalseLaws)} | {scores.Count(one => one.HasBalance)} of {systems.Count(one => one.BalanceRate is not null)} | "
                        + $"{scores.Sum(one => one.WrongBalances)} | {controls.Count(names => names)} of {controls.Length} |"
                );
            }
        }
    }

    private static Score ScoreOf(Experiment system, double noise)
    {
        DiscoveryResult result = Discover(system, noise, InputControl.None);
        double[][][] fresh =
        [
            .. (system with { Series = 12 })
                .Simulate(seed: FreshSeed)
                .Whole.Series.Select(series =>
                    Enumerable.Range(0, series.Steps).Select(row => series[row].ToArray()).ToArray()
                ),
        ];
        Expression[] field = system.Field;
        Expression Parse(string text) => FormulaParser.Parse(text, system.Columns);

        // What each element of the state adds to a formula's rate.
        double[] Shares(Expression formula, double[] row)
        {
            var gradient = new double[row.Length];
            formula.AddGradient(row, 1, gradient);
            return [.. field.Zip(gradient, (rate, slope) => slope * rate.Value(row))];
        }

        double Size(Func<double[], double> value) => fresh.SelectMany(series => series).Select(value).RootMeanSquare();
        bool IsLaw(Expression law) =>
            Size(row => Shares(law, row).Sum()) < LawTolerance * Size(row => Spans.Norm(Shares(law, row)));
        bool Holds(Expression quantity, Expression rate) =>
            Size(row => Shares(quantity, row).Sum() - rate.Value(row))
            < BalanceTolerance * Size(row => rate.Value(row));

        bool IsExpected(Expression rate)
        {
            Expression expected = Parse(system.BalanceRate!);
            double Overlap(double[][] series)
            {
                double[] own = Array.ConvertAll(series, row => rate.Value(row));
                double[] other = Array.ConvertAll(series, row => expected.Value(row));
                return Spans.Norm(other) == 0
                    ? 1
                    : Math.Abs(Spans.Dot(own, other)) / (Spans.Norm(own) * Spans.Norm(other));
            }

            return fresh.Min(Overlap) > SameRate;
        }

        int laws = result.Formulas.Count(formula => IsLaw(Parse(formula.Expression)));
        Expression[] rates =
        [
            .. result
                .Balances.Where(one => Holds(Parse(one.Expression), Parse(one.Rate)))
                .Select(one => Parse(one.Rate)),
        ];
        var score = new Score(
            Math.Min(laws, system.Laws),
            (result.Count ?? 0) - laws,
            system.BalanceRate is not null && rates.Any(IsExpected),
            result.Balances.Count - rates.Length
        );
        bool isRight = score == new Score(system.Laws, 0, system.BalanceRate is not null, 0);
        Console.Error.WriteLine(isRight ? "" : $"    NOT RIGHT: {score}");
        return score;
    }

    /// <summary>For each control, whether some balance names an input.</summary>
    private static IEnumerable<bool> Controls(Experiment system, double noise)
    {
        InputControl[] controls = system.Inputs == "" ? [] : [InputControl.Shuffled, InputControl.Unrelated];
        int firstInput = system.Columns.Length - system.Inputs.Split(' ').Length;
        foreach (InputControl control in controls)
        {
            IEnumerable<Expression> rates = Discover(system, noise, control)
                .Balances.Select(balance => FormulaParser.Parse(balance.Rate, system.Columns));
            Console.Error.WriteLine();
            yield return rates.Any(rate => rate.RequiredDimension > firstInput);
        }
    }

    private static DiscoveryResult Discover(Experiment system, double noise, InputControl control)
    {
        Measurements data = system.Simulate(noise, seed: 0, control);
        TimeSpan start = Environment.CpuUsage.TotalTime;
        DiscoveryResult result = data.Discover(new() { Train = false });
        string[] fields =
        [
            control == InputControl.None ? system.Name : $"{system.Name}, {control}",
            $"noise {noise}",
            $"{(Environment.CpuUsage.TotalTime - start).TotalSeconds:0.0} s",
            $"count {result.Count}",
            .. result.Formulas.Select(formula => formula.Expression + (formula.Exact ? "" : " (approximate)")),
            .. result.Balances.Select(balance => Balance.Equation(balance.Expression, balance.Rate)),
        ];
        Console.Error.Write(string.Join('\t', fields));
        return result;
    }

    private sealed record Score(int Laws, int FalseLaws, bool HasBalance, int WrongBalances);
}
