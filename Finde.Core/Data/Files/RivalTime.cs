using System.Text.RegularExpressions;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>Notices that a count was taken for the time, while the time itself may have stayed in the state.</summary>
internal static partial class RivalTime
{
    /// <summary>Null unless a column that only rises follows the count, or has a word for a time in its name.</summary>
    public static string? Warning(RawTable table, Column time, Column[] state, Column? series)
    {
        if (!MayCount(time, table))
        {
            return null;
        }

        Column[] next = Array.FindAll(state, column => table.Position(column) == table.Position(time) + 1);
        IEnumerable<Column> rivals = state.Where(column => TimeWord().IsMatch(column.Name!)).Concat(next);
        if (rivals.FirstOrDefault(column => column.OnlyRises(series)) is not { } rival)
        {
            return null;
        }

        string doubt = $"The time, {time.Name!.Quoted()}, may only count steps, and {rival.Name!.Quoted()} only rises.";
        return Invariant($"{doubt} If that is the time, give --time {table.Position(rival)}.");
    }

    /// <summary>A file with no header gives no reason to doubt its first column.</summary>
    private static bool MayCount(Column time, RawTable table) =>
        time.Name != Invariant($"x{table.Position(time)}") && !TimeColumn.IsName(time.Key) && time.Stride() is not null;

    /// <summary>As in "star_age" and "wallTime", but not "voltage".</summary>
    [GeneratedRegex(@"((?<!\p{L})|(?<=\p{Ll})(?=\p{Lu}))(?i:time|age|epoch|clock|stamp)(?!\p{Ll})")]
    private static partial Regex TimeWord();
}
