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

    /// <summary>The same with a search, whose space leaves room for TPE to matter.</summary>
    public static string Search { get; } =
        Tiny.Replace("width: 8\n", "")
        + """
            search:
              trials: 18
              space:
                learning-rate: { min: 1e-4, max: 0.1, log: true }
                width: [4, 8, 12]
            """;

    public static SweepPlan TinySearch(params string[] overrides) => Parse(Search, overrides);

    public static SweepPlan Parse(string yaml, params string[] overrides) =>
        SweepPlanner.Plan(SweepFile.Parse(yaml, "sweep.yaml", overrides));

    public static SweepPlan TinyPlan(params string[] overrides) => Parse(Tiny, overrides);

    public static TrialSettings TinyTrial(params string[] overrides) => TinyPlan(overrides).Trials.Single().Settings;
}
