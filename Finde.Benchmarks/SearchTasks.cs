using Finde.Core.Sweeps;

namespace Finde.Benchmarks;

/// <summary>
/// Real tasks for the benchmarks of searching, sized so that a training takes about half a second. They have no draft,
/// so that iterations measure the work.
/// </summary>
internal static class SearchTasks
{
    private const string Shared = """
        seeds: 1
        iterations: 2700
        draft: false
        train-series: 200
        test-series: 1
        search:
          space:
            learning-rate: { min: 1e-4, max: 1e-1, log: true }
            width: [16, 32, 64]
            batch: [32, 64, 128]
            optimizer: [adam, soap]
        """;

    public static (string Name, string[] Settings)[] All { get; } =
    [
        ("fhn dfinde, vpt", ["dataset=fhn", "variant=dfinde", "k=2", "metric=vpt"]),
        ("2body hnn, one-step", ["dataset=2body", "base=hnn", "test-steps=1000", "metric=one-step"]),
        ("2pend node, vpt", ["dataset=2pend", "dt=0.05", "test-steps=500", "metric=vpt"]),
    ];

    public static PlannedCell Plan(IEnumerable<string> settings) =>
        SweepPlanner.Plan(SweepFile.Parse(Shared, "benchmark", settings)).Cells[0];
}
