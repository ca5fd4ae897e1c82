namespace Finde.Reports.Figures;

/// <summary>Keeps a curve to about as many points as a panel has pixels.</summary>
internal static class Downsampling
{
    private const int Buckets = 300;

    /// <summary>The highest point of each stretch: the envelope of an error that oscillates.</summary>
    public static (double X, double Y)[] MaxPerBucket(IEnumerable<double> xs, IReadOnlyCollection<double> ys) =>
        [
            .. xs.Zip(ys)
                .Chunk(ys.Count / Buckets + 1)
                .Select(stretch => (stretch[^1].First, stretch.Max(point => point.Second))),
        ];
}
