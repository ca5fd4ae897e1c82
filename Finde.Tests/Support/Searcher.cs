using Finde.Core.Engines;
using Finde.Core.Sweeps;
using Finde.Core.Sweeps.Searches;
using Finde.Core.Trials;

namespace Finde.Tests.Support;

/// <summary>Runs a plan's searches with no silo, taking the waiting trials in a seeded random order.</summary>
internal static class Searcher
{
    /// <summary>What every candidate must beat to have learned anything.</summary>
    public static Scores Naive { get; } = new(OneStep: 100, Vpt: 0.001);

    public static (SweepPlan Plan, SweepTable Table) Run(
        SweepPlan plan,
        Func<TrialSettings, TrialResult> train,
        int order = 0,
        bool restarts = false,
        Dictionary<string, TrialResult> results = null
    )
    {
        var random = new Random(order);
        results ??= [];
        CellSearch[] searches = null;
        while (true)
        {
            searches =
                restarts || searches is null
                    ? [.. plan.Cells.Select(cell => new CellSearch(cell, results.GetValueOrDefault, _ => Naive))]
                    : searches;
            Array.ForEach(searches, search => search.Advance());
            plan = plan with { Cells = [.. searches.Select(search => search.Cell)] };
            PlannedTrial[] waiting =
            [
                .. plan.CandidateTrials.Concat(plan.Trials).Where(trial => !results.ContainsKey(trial.Id)),
            ];
            if (waiting.Length == 0)
            {
                return (plan, SweepTable.Of(plan, SweepState.Finished, Row));
            }

            PlannedTrial next = waiting[random.Next(waiting.Length)];
            results[next.Id] = train(next.Settings);
        }

        TrialRow Row(string id, int seed) =>
            new TrialRow(id, seed, results[id].Divergence is null ? TrialState.Finished : TrialState.Diverged).With(
                results[id]
            );
    }

    public static TrialResult Diverged(TrialSettings settings) =>
        new("simd", 1, 0, null, null, new Divergence(settings.LastIteration, Breakdown.NonFiniteLoss));

    public static TrialResult Scored(double error, double vpt) =>
        new("simd", 1, 1, error, vpt) { Validation = new(error, vpt) };

    /// <summary>Best at a rate of 3e-3 and the greatest width. The highest rates diverge.</summary>
    public static TrialResult Train(TrialSettings settings)
    {
        double error =
            Math.Pow(Math.Log10(settings.LearningRate / 3e-3), 2)
            + 8.0 / settings.Width
            + 10.0 / settings.LastIteration;
        return settings.LearningRate > 0.05 ? Diverged(settings) : Scored(error, 1 / (1 + error));
    }
}
