using Finde.Core.Sweeps;
using Finde.Core.Trials;

namespace Finde.Tests.Support;

/// <summary>Tables with made-up results.</summary>
internal static class Tables
{
    /// <summary>Each trial validates as it tests.</summary>
    public static SweepTable Fill(
        SweepPlan plan,
        Func<TrialSettings, (TrialState State, double? OneStep, double? Vpt)> outcome
    ) => Of(plan, (trial, row) =>
        {
            (TrialState state, double? oneStep, double? vpt) = outcome(trial);
            return row with
            {
                State = state,
                OneStep = oneStep,
                Vpt = vpt,
                Validation = vpt is null ? null : new(oneStep, vpt),
            };
        });

    /// <param name="complete">Gives a finished row its scores.</param>
    public static SweepTable Of(SweepPlan plan, Func<TrialSettings, TrialRow, TrialRow> complete)
    {
        var trials = plan.Trials.ToDictionary(trial => trial.Id, trial => trial.Settings);
        return SweepTable.Of(plan, SweepState.Running, (id, seed) =>
            complete(trials[id], new TrialRow(id, seed, TrialState.Finished))
        );
    }
}
