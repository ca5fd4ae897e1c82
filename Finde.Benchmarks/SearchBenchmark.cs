using Finde.Core.Sources;
using Finde.Core.Sweeps;
using Finde.Core.Sweeps.Searches;
using Finde.Core.Trials;
using MathNet.Numerics.Statistics;

namespace Finde.Benchmarks;

/// <summary>
/// TPE with early stopping against a random search that trains every candidate in full. Each repeat has a data seed and
/// a search seed of its own.
/// </summary>
internal sealed class SearchBenchmark : ITrialObserver
{
    private const int RandomTrials = 64;
    private const double Budget = 1.0 / 3;

    /// <summary>The search's rules were chosen on lower seeds.</summary>
    private const int FirstSeed = 100;

    private static readonly TrialRunner Runner = new(TimeProvider.System);
    private static readonly DatasetCache Datasets = new(DataSettings.NoContent);

    private readonly Dictionary<string, (TrialResult Result, byte[] Model)> _trained = [];

    public static void Run(int repeats)
    {
        Console.WriteLine($"{"", -22}{"random", 12}{"tpe, a third", 14}{"to reach it", 13}  by repeat");
        foreach ((string name, string[] task) in SearchTasks.All)
        {
            Comparison[] runs =
            [
                .. ParallelEnumerable
                    .Range(FirstSeed, repeats)
                    .AsOrdered()
                    .Select(repeat =>
                        new SearchBenchmark().Compare([.. task, $"data-seed={repeat}", $"search.seed={repeat}"])
                    ),
            ];
            double random = Math.Abs(runs.Select(run => run.Random).Median());
            double tpe = Math.Abs(runs.Select(run => run.Tpe).Median());
            double share = runs.Select(run => run.ShareToReach).Order().ElementAt(repeats / 2);
            string each = string.Join(
                ' ',
                runs.Select(run => double.IsFinite(run.ShareToReach) ? $"{run.ShareToReach:0%}" : "-")
            );
            Console.WriteLine($"{name, -22}{random, 12:G3}{tpe, 14:G3}{share, 13:0%}  {each}");
        }
    }

    public void Progress(int iteration, double? loss) { }

    public void Save(byte[] checkpoint) { }

    public void OfferDraft(byte[] checkpoint) { }

    public void Warn(string message) => Console.Error.WriteLine(message);

    /// <summary>Raises the number of trials, as a user would, for as long as the budget lasts.</summary>
    private Comparison Compare(string[] task)
    {
        (double target, long all) = Search([.. task, "sampler=random", "prune=false", $"trials={RandomTrials}"]);
        var comparison = new Comparison(target, double.NaN, double.PositiveInfinity);
        for (int trials = Rungs.ReductionFactor; ; trials += Rungs.ReductionFactor)
        {
            (double score, long iterations) = Search([.. task, $"trials={trials}"]);
            double share = (double)iterations / all;
            if (share > Budget)
            {
                return comparison;
            }

            comparison = new(
                target,
                score,
                score >= target ? Math.Min(share, comparison.ShareToReach) : double.PositiveInfinity
            );
        }
    }

    private (double Score, long Iterations) Search(string[] settings)
    {
        var search = new CellSearch(
            SearchTasks.Plan(settings),
            id => _trained.GetValueOrDefault(id).Result,
            naive => NaiveForecast.Score(naive, Datasets, default)
        );
        do
        {
            foreach (
                PlannedTrial trial in search.Cell.Search!.Trials("").Where(trial => !_trained.ContainsKey(trial.Id))
            )
            {
                byte[]? paused = Rungs.Previous(trial.Settings) is { } previous
                    ? _trained.GetValueOrDefault(TrialKey.Of(previous)).Model
                    : null;
                _trained[trial.Id] = Runner.Run(trial.Settings, Training.Cpu, paused, this, default);
            }

            search.Advance();
        } while (!search.Cell.Search.HasEnded);

        PlannedSearch ended = search.Cell.Search;
        SearchResult result = SearchResult.Of(ended, (id, seed) =>
            new TrialRow(id, seed, TrialState.Finished).With(_trained[id].Result)
        );
        return (ended.MeritOf(ended.Settings.RungCount - 1, result.BestRow?.Validation, null).Score, result.Iterations);
    }

    /// <param name="ShareToReach">Of the random search's iterations. Infinite if the budget was not enough.</param>
    private sealed record Comparison(double Random, double Tpe, double ShareToReach);
}
