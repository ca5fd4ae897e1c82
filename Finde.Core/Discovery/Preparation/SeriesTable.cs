using Finde.Core.Data;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Preparation;

/// <summary>Series stored by column, so that a formula is evaluated on all of their rows at once.</summary>
internal sealed class SeriesTable
{
    public SeriesTable(IReadOnlyList<Series> series)
    {
        Series = series;
        Columns =
        [
            .. Enumerable
                .Range(0, series[0].Dimension)
                .Select(column => series.SelectMany(one => one.Column(column)).ToArray()),
        ];
        Times = [.. series.SelectMany(one => one.Times())];
        Ranges = new Range[series.Count];
        for (int index = 0, first = 0; index < series.Count; first += series[index++].Steps + 1)
        {
            Ranges[index] = first..(first + series[index].Steps + 1);
        }
    }

    public IReadOnlyList<Series> Series { get; }

    /// <summary>[N][rows], series after series.</summary>
    public double[][] Columns { get; }

    /// <summary>Of each row, from the start of its series.</summary>
    public double[] Times { get; }

    /// <summary>Each series' rows.</summary>
    public Range[] Ranges { get; }

    public int Rows => Times.Length;

    /// <summary>The series, by their indices, in groups that have the same values of these parameters.</summary>
    public int[][] Settings(int[] parameters)
    {
        string Setting(int index) => string.Join(' ', parameters.Select(column => Series[index][0][column]));

        return [.. Enumerable.Range(0, Series.Count).GroupBy(Setting).Select(group => group.ToArray())];
    }

    /// <summary>The root mean square of the values about their own series' means.</summary>
    public double WithinSeries(double[] values) =>
        Math.Sqrt(Ranges.Sum(range => values[range].PopulationVariance() * values[range].Length) / Rows);
}
