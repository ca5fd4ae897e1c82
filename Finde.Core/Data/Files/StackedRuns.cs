using MathNet.Numerics;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>Runs that follow one another with nothing between them but a jump in the state.</summary>
internal static class StackedRuns
{
    /// <summary>
    /// A jump is this many times any of the steps around it, in most columns at once. Noise all but never is.
    /// </summary>
    private const double JumpFactor = 5;

    /// <summary>Less will do in the one row where a column that looks like a parameter changes.</summary>
    private const double ExpectedJumpFactor = 2;

    private const int Neighbours = 4;

    /// <summary>The rows that are looked at, from the top.</summary>
    private const int MaxRows = 200_000;

    /// <summary>Applies --series-length. A trial reads only the top of a file, which may end anywhere.</summary>
    public static void Mark(RawTable table, ReadOptions options)
    {
        int length = options.SeriesLength ?? table.Rows;
        if (table.Rows % length != 0 && !options.IsTrial)
        {
            string cause = Invariant($"its {table.Rows} rows are not a whole number of runs of {length}.");
            throw table.Error($"{cause} Check --series-length.");
        }

        table.SeriesStarts.UnionWith(Enumerable.Range(1, (table.Rows - 1) / length).Select(run => run * length));
    }

    /// <summary>The columns each of whose changes begins a run. The state does not jump where an input steps.</summary>
    public static Choice<Column>[] Parameters(ColumnRoles roles)
    {
        Column[] stepwise = [.. roles.State.Except(roles.Inputs).Where(column => column.ChangesSeldom())];
        Column[] moving = [.. roles.State.Except(roles.Inputs).Except(stepwise)];
        Choice<Column>? Divides(Column column) =>
            roles.Parameters.Contains(column) ? column.Because("--parameters names it")
            : 2 * column.Changes().Count(row => JumpsInto(moving, row, ExpectedJumpFactor)) > column.Changes().Count()
                ? column.Because("the state jumps where it changes")
            : null;

        return [.. stepwise.Select(Divides).OfType<Choice<Column>>()];
    }

    /// <summary>With a time column, a jump is likelier an event, and only evenly spaced ones are named.</summary>
    public static string? Warning(RawTable table, ColumnRoles roles)
    {
        Column[] state = [.. roles.State.Except(roles.Inputs)];
        int seen = Math.Min(table.Rows, MaxRows) - 1;
        int[] jumps = [.. Enumerable.Range(1, seen).Where(row => JumpsInto(state, row, JumpFactor))];
        bool hasTime = roles.Timing.Time is not null;

        // A run may happen to begin near the end of the last, so not every border need show.
        long length = Euclid.GreatestCommonDivisor([table.Rows, .. jumps]);
        if (length > Neighbours && jumps.Length > (hasTime ? 1 : 0) && 2 * jumps.Length >= seen / length)
        {
            return Invariant(
                $"The state jumps after every {length} rows. If those are separate runs, give --series-length {length}."
            );
        }

        const string Advice = "put an empty line between them, or give --series-length if they are of one length.";
        return jumps is [var first, ..] && !hasTime
            ? Invariant(
                $"The state jumps {jumps.Length} times, first after {first} rows. If runs are stacked, {Advice}"
            )
            : null;
    }

    private static bool JumpsInto(Column[] state, int row, double factor)
    {
        int jumping = 0;
        int moving = 0;
        foreach (Column column in state)
        {
            int first = Math.Max(1, row - Neighbours);
            int last = Math.Min(column.Values.Count - 1, row + Neighbours);
            double largest = 0;
            for (int other = first; other <= last && last - first > Neighbours; other++)
            {
                largest = other == row ? largest : Math.Max(largest, Math.Abs(column.Change(other - 1, other)));
            }

            moving += largest > 0 ? 1 : 0;
            jumping += largest > 0 && Math.Abs(column.Change(row - 1, row)) > factor * largest ? 1 : 0;
        }

        return jumping > 0 && 2 * jumping >= moving;
    }
}
