using Finde.Core.Data;
using Finde.Core.Discovery.Preparation;

namespace Finde.Core.Discovery;

/// <summary>One quantity along a few series, for a figure.</summary>
/// <param name="Times">[series][row], as are the values.</param>
internal sealed record Trace(string Title, double[][] Times, double[][] Values)
{
    private const int MaxSeries = 6;
    private const int MaxColumns = 6;
    private const int MaxPoints = 200;

    /// <param name="values">On the table's rows.</param>
    public static Trace Of(string title, SeriesTable table, double[] values)
    {
        int[] Rows(Range range)
        {
            (int first, int length) = range.GetOffsetAndLength(table.Rows);
            return
            [
                .. Enumerable
                    .Range(first, length)
                    .Where(row => (row - first) % (length / MaxPoints + 1) == 0 && double.IsFinite(values[row])),
            ];
        }

        int[][] series = [.. table.Ranges.Take(MaxSeries).Select(Rows)];

        double[][] Pick(double[] all) => [.. series.Select(rows => Array.ConvertAll(rows, row => all[row]))];

        return new(title, Pick(table.Times), Pick(values));
    }

    /// <summary>The first columns of the measurements.</summary>
    public static Trace[] OfColumns(Measurements data)
    {
        // A field's first points would all look alike.
        int count = Math.Min(MaxColumns, data.Columns.Count);
        int stride = data.Grid is null ? 1 : data.Columns.Count / count;
        int[] shown = [.. Enumerable.Range(0, count).Select(index => index * stride)];
        var table = new SeriesTable([
            .. data.Whole.Series.Take(MaxSeries).Select(series => series.SelectColumns(shown)),
        ]);
        return [.. shown.Zip(table.Columns, (column, values) => Of(data.Columns[column], table, values))];
    }
}
