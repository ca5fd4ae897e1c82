using Finde.Core.Sweeps;
using Finde.Core.Trials;

namespace Finde.Tests.Support;

internal static class Plans
{
    /// <summary>Settings under which a real trial takes milliseconds.</summary>
    public const string Tiny = """
        recipe: paper
        dataset: fhn
        width: 8
        batch: 8
        iterations: 30
        train-series: 3
        train-steps: 40
        test-series: 2
        test-steps: 40
        validation-series: 2
        seeds: 1

        """;

    public static SweepPlan Parse(string yaml, params string[] overrides) =>
        SweepPlanner.Plan(SweepFile.Parse(yaml, "sweep.yaml", overrides));

    public static SweepPlan TinyPlan(params string[] overrides) => Parse(Tiny, overrides);

    public static TrialSettings TinyTrial(params string[] overrides) => TinyPlan(overrides).Trials.Single().Settings;
}
