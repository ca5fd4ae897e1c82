using Finde.Core.Discovery.Observed;

namespace Finde.Core.Discovery;

/// <summary>One quantity along a few series, for a figure.</summary>
/// <param name="Times">[series][row], as are the values.</param>
internal sealed record Trace(string Title, double[][] Times, double[][] Values)
{
    private const int MaxSeries = 6;
    private const int MaxPoints = 200;

    /// <param name="values">On the panel's rows.</param>
    public static Trace Of(string title, Panel panel, double[] values)
    {
        int[] Rows(Range range)
        {
            (int first, int length) = range.GetOffsetAndLength(panel.Rows);
            return
            [
                .. Enumerable
                    .Range(first, length)
                    .Where(row => (row - first) % (length / MaxPoints + 1) == 0 && double.IsFinite(values[row])),
            ];
        }

        int[][] series = [.. panel.Ranges.Take(MaxSeries).Select(Rows)];

        double[][] Pick(double[] all) => [.. series.Select(rows => Array.ConvertAll(rows, row => all[row]))];

        return new(title, Pick(panel.Times), Pick(values));
    }
}
