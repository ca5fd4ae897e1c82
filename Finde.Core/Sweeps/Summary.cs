using MathNet.Numerics.Statistics;

namespace Finde.Core.Sweeps;

/// <summary>One measure over a cell's seeds. The deviation divides by n, as the paper's does.</summary>
internal sealed record Summary(double? Median, double? Std)
{
    public static Summary Of(IEnumerable<double?> values)
    {
        double[] known = [.. values.OfType<double>()];
        if (known.Length == 0)
        {
            return new(null, null);
        }

        double deviation = known.PopulationStandardDeviation();
        return new(known.Median(), double.IsFinite(deviation) ? deviation : null);
    }
}

/// <summary>A cell's test score on one measure, with its 95% interval and its marks.</summary>
/// <param name="Best">Among the cells of its column that have the same data, its validation score is the best.</param>
/// <param name="BeatsBase">A paired comparison supports that it is better than its base model.</param>
internal sealed record CellScore(
    double? Median,
    double? Std,
    double? Low = null,
    double? High = null,
    bool Best = false,
    bool BeatsBase = false
);
