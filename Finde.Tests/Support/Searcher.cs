using Finde.Core.Sweeps;
using Finde.Core.Sweeps.Searches;
using Finde.Core.Trials;

namespace Finde.Tests.Support;

/// <summary>Runs a plan's searches with no silo, taking the waiting trials in a seeded random order.</summary>
internal static class Searcher
{
    public static (SweepPlan Plan, SweepTable Table) Run(
        SweepPlan plan,
        Func<TrialSettings, TrialResult> train,
        int order = 0,
        bool restarts = false
    )
    {
        var random = new Random(order);
        Dictionary<string, TrialResult> results = [];
        CellSearch[] searches = null;
        while (true)
        {
            searches =
                restarts || searches is null
                    ? [.. plan.Cells.Select(cell => new CellSearch(cell, results.GetValueOrDefault))]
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
}
