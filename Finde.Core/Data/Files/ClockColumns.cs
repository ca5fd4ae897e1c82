using System.Text.RegularExpressions;
using Finde.Core.Text;

namespace Finde.Core.Data.Files;

/// <summary>Decides whether 12:34 is hours and minutes or minutes and seconds, and where a clock wraps.</summary>
internal static partial class ClockColumns
{
    /// <summary>A clock that wraps goes on within this many steps. One that restarts does so only by chance.</summary>
    private const double MaxWrapSteps = 1.5;

    /// <summary>An hour and a day, in seconds.</summary>
    private static readonly double[] Periods = [3600, 86_400];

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

        foreach ((Column column, string field) in table.Columns.Zip(firstRow))
        {
            if (
                column.Kind == ColumnKind.DateTime
                && !hasDates
                && WithoutDate().IsMatch(field)
                && Unwrap(column.Values)
            )
            {
                table.Warnings.Add("The clock passes midnight or the full hour, and was read as running on.");
            }
        }
    }

    /// <summary>Whether the clock ever fell back by a day or an hour, less about one step.</summary>
    private static bool Unwrap(NumberList times)
    {
        double offset = 0;
        for (int row = 2; row < times.Count; row++)
        {
            double usual = times[row - 1] - times[row - 2];
            double step = times[row] + offset - times[row - 1];
            if (step < 0)
            {
                offset += Array.Find(Periods, period => step + period > 0 && step + period < MaxWrapSteps * usual);
            }

            times[row] += offset;
        }

        return offset > 0;
    }

    [GeneratedRegex(@"^[0-9]+:")]
    private static partial Regex WithoutDate();

    [GeneratedRegex(@"\bh+:m|\bh(ou)?rs?\b", RegexOptions.IgnoreCase)]
    private static partial Regex Hours();

    [GeneratedRegex(@"\bm+:s|\bmin", RegexOptions.IgnoreCase)]
    private static partial Regex Minutes();
}
