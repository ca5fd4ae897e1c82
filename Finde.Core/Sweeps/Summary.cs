using MathNet.Numerics.Statistics;

namespace Finde.Core.Sweeps;

/// <summary>
/// One measure over a cell's seeds. The deviation divides by n, as the paper's does: it prints ±0.00 for a single
/// trial.
/// </summary>
internal sealed record Summary(double? Median, double? Std)
{
    public static Summary Of(IEnumerable<double?> values) =>
        values.OfType<double>().ToArray() is { Length: > 0 } known
            ? new(known.Median(), known.PopulationStandardDeviation() is var std && double.IsFinite(std) ? std : null)
            : new(null, null);
}
