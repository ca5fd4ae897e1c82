using System.Text.RegularExpressions;
using Finde.Core.Text;

namespace Finde.Core.Data.Files;

/// <summary>Decides whether 12:34 is hours and minutes, as it is first read, or minutes and seconds.</summary>
internal static partial class ClockColumns
{
    /// <param name="firstRow">Its fields.</param>
    public static void Settle(RawTable table, string[] firstRow, bool? minutesAndSeconds)
    {
        bool hasDates = table.Columns.Count(column => column.Kind == ColumnKind.DateTime) > 1;
        foreach (
            (Column column, string field) in table
                .Columns.Zip(firstRow)
                .Where(cell => cell.First.Kind == ColumnKind.DateTime && DateFormat.HasTwoParts(cell.Second))
        )
        {
            string name = column.Name ?? "";
            bool? inMinutes = minutesAndSeconds
                ?? (
                    Hours().IsMatch(name) || hasDates ? false
                    : Minutes().IsMatch(name) ? true
                    : null
                );
            if (inMinutes == true)
            {
                column.Values.Transform(seconds => seconds / 60);
            }
            else if (inMinutes is null)
            {
                table.Warnings.Add(
                    $"Times such as {field.Quoted()} were read as hours and minutes. If they are minutes and "
                        + "seconds, give --clock mm:ss."
                );
            }
        }
    }

    [GeneratedRegex(@"\bh+:m|\bh(ou)?rs?\b", RegexOptions.IgnoreCase)]
    private static partial Regex Hours();

    [GeneratedRegex(@"\bm+:s|\bmin", RegexOptions.IgnoreCase)]
    private static partial Regex Minutes();
}
