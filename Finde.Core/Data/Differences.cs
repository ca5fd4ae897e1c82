namespace Finde.Core.Data;

/// <summary>Finite differences along the training series, which show how finely they were sampled.</summary>
internal static class Differences
{
    private const int SeriesRead = 100;
    private const int MaxValues = 1 << 17;

    /// <summary>
    /// The root mean square of the differences of one order, in a measured column's own deviations. NaN if no series is
    /// long enough.
    /// </summary>
    public static double RootMeanSquare(Dataset data, int order)
    {
        double[] units = [.. data.Units.Select(unit => data.Traits.HasMixedUnits ? unit : 1)];
        var values = new double[Math.Min(data.Train.Series.Max(series => series.States.Length), MaxValues)];
        double total = 0;
        double count = 0;
        foreach (Series series in data.Train.Series.Take(SeriesRead).Where(series => series.Steps >= order))
        {
            int n = series.Dimension;
            int length = Math.Min(series.States.Length, values.Length / n * n);
            series.States.AsSpan(0, length).CopyTo(values);
            data.Conditions?.Clear(values.AsSpan(0, length), n);
            for (int pass = 0; pass < order; pass++)
            {
                length -= n;
                for (int at = 0; at < length; at++)
                {
                    values[at] = values[at + n] - values[at];
                }
            }

            for (int at = 0; at < length; at++)
            {
                double scaled = values[at] / units[at % n];
                total += scaled * scaled;
            }

            count += length / n * data.State.Length;
        }

        return Math.Sqrt(total / count);
    }
}
