using Finde.Core.Data;
using Finde.Core.Numerics;

namespace Finde.Core.Conservation;

/// <summary>
/// A bounded, evenly spread selection of states, on which quantities are measured. Lengths and gradients are in each
/// column's own deviations, so the data's units make no difference.
/// </summary>
internal sealed class StateSample
{
    /// <summary>Enough to tell whether gradients are defined and independent.</summary>
    private const int SmallRows = 300;

    /// <summary>These bound the time of a search, whatever the size of the data.</summary>
    private const int MaxSeries = 500;
    private const int MaxGradientRows = 1500;

    public StateSample(IReadOnlyList<Series> all, double[] deviation, int maxRows)
    {
        Deviation = deviation;

        Series[] chosen = [.. all.Where((_, index) => index % ((all.Count + MaxSeries - 1) / MaxSeries) == 0)];
        int stride = (int)(chosen.Sum(series => series.Steps + 1L) / maxRows) + 1;
        Series[] thinned = [.. chosen.Select(series => series.Subsample(Math.Min(stride, series.Steps)))];
        States = [.. thinned.SelectMany(series => series.States)];
        Lengths = [.. thinned.Select(series => series.Steps + 1)];
        GradientRows =
        [
            .. Enumerable
                .Range(0, Math.Min(Rows, MaxGradientRows))
                .Select(i => (int)((long)i * Rows / Math.Min(Rows, MaxGradientRows))),
        ];

        double[] moved = [.. States];
        Centre(moved, Dimension);
        WithinSeriesSpread = Math.Sqrt(
            moved.Select((value, at) => value / deviation[at % Dimension]).Average(value => value * value)
        );
    }

    /// <summary>[rows, N], series after series.</summary>
    public double[] States { get; }

    public int[] Lengths { get; }

    /// <summary>The fewer rows at which gradients are taken.</summary>
    public int[] GradientRows { get; }

    public double[] Deviation { get; }

    public int Dimension => Deviation.Length;

    public int Rows => States.Length / Dimension;

    /// <summary>
    /// How far a state typically lies from the middle of its series. It is near 1 unless the series are short.
    /// </summary>
    public double WithinSeriesSpread { get; }

    /// <summary>A few rows, for checks on gradients.</summary>
    public static StateSample Small(Trajectories data, double[] deviation) => new(data.Series, deviation, SmallRows);

    /// <summary>
    /// Takes each series' mean from a table of [rows, width], and returns those means, [series, width].
    /// </summary>
    public double[] Centre(double[] table, int width)
    {
        var means = new double[Lengths.Length * width];
        for (int series = 0, first = 0; series < Lengths.Length; first += Lengths[series++])
        {
            for (int row = first; row < first + Lengths[series]; row++)
            {
                Spans.AddScaled(table.Row(row, width), 1.0 / Lengths[series], means.Row(series, width));
            }

            for (int row = first; row < first + Lengths[series]; row++)
            {
                Spans.AddScaled(means.Row(series, width), -1, table.Row(row, width));
            }
        }

        return means;
    }
}
