namespace Finde.Core.Data;

/// <summary>Measurements split into the series to learn from and those to check on.</summary>
/// <param name="IsSingleSeries">There was one series, and <paramref name="Test"/> is its end.</param>
internal sealed record HoldOut(Trajectories Train, Trajectories Test, bool IsSingleSeries)
{
    /// <summary>A single series with fewer rows leaves nothing to hold out.</summary>
    public const int MinRows = 10;

    private const int OneIn = 5;

    /// <summary>
    /// Holds out every fifth series, at least one, or the last fifth of a single series. The seed picks among the
    /// series.
    /// </summary>
    public static HoldOut Of(Trajectories all, int seed)
    {
        if (all.Series is [var single])
        {
            int kept = single.Steps * (OneIn - 1) / OneIn;
            return new(
                new([single.Slice(0, kept)]),
                new([single.Slice(kept + 1, single.Steps - kept - 1)]),
                IsSingleSeries: true
            );
        }

        // Counting from the middle keeps the ends of a file that is sorted by amplitude, say, in the training series.
        int period = Math.Min(OneIn, all.Series.Count);
        ILookup<bool, Series> parts = all
            .Series.Index()
            .ToLookup(entry => entry.Index % period == (period / 2 + seed) % period, entry => entry.Item);
        return new(new([.. parts[false]]), new([.. parts[true]]), IsSingleSeries: false);
    }
}
