using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>Notices runs that follow one another with nothing between them, by the jumps in the state.</summary>
internal static class StackedRuns
{
    /// <summary>
    /// A jump is this many times any of the steps around it, in most columns at once. Noise all but never is.
    /// </summary>
    private const double JumpFactor = 5;

    private const int Neighbours = 4;

    /// <summary>The rows that are looked at, from the top.</summary>
    private const int MaxRows = 200_000;

    /// <param name="hasTime">With a time column, a jump is likelier an event, and only evenly spaced ones are
    /// named.</param>
    public static string? Warning(Series series, bool hasTime)
    {
        int rows = series.Steps + 1;
        int[] jumps = [.. Enumerable.Range(1, Math.Min(rows, MaxRows) - 1).Where(row => JumpsInto(series, row))];
        if (jumps.Length == 0)
        {
            return null;
        }

        // A run may happen to begin near the end of the last, so not every border need show.
        int length = (int)
            jumps.Aggregate((long)rows, (divisor, row) => MathNet.Numerics.Euclid.GreatestCommonDivisor(divisor, row));
        int borders = (Math.Min(rows, MaxRows) - 1) / length;
        if (length > Neighbours && 2 * jumps.Length >= borders && (!hasTime || jumps.Length > 1))
        {
            return Invariant(
                $"The state jumps after every {length} rows. If those are separate runs, give --series-length {length}."
            );
        }

        return hasTime
            ? null
            : Invariant(
                $"The state jumps {jumps.Length} times, first after {jumps[0]} rows. If runs are stacked there, "
            ) + "put an empty line between them, or give --series-length if they are of one length.";
    }

    private static bool JumpsInto(Series series, int row)
    {
        int n = series.Dimension;
        int first = Math.Max(1, row - Neighbours);
        int last = Math.Min(series.Steps, row + Neighbours);
        int jumping = 0;
        int moving = 0;
        for (int i = 0; i < n && last - first > Neighbours; i++)
        {
            double Change(int into) => Math.Abs(series.States[into * n + i] - series.States[(into - 1) * n + i]);
            double largest = 0;
            for (int other = first; other <= last; other++)
            {
                largest = other == row ? largest : Math.Max(largest, Change(other));
            }

            moving += largest > 0 ? 1 : 0;
            jumping += largest > 0 && Change(row) > JumpFactor * largest ? 1 : 0;
        }

        return jumping > 0 && 2 * jumping >= moving;
    }
}
