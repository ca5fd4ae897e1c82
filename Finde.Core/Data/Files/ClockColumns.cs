using System.Globalization;
using System.Text.RegularExpressions;
using Finde.Core.Text;

namespace Finde.Core.Data.Files;

/// <summary>Turns columns of dates and clock times into one time that runs on.</summary>
internal static partial class ClockColumns
{
    private const double Hour = TimeSpan.SecondsPerHour;
    private const double Day = TimeSpan.SecondsPerDay;

    /// <summary>A clock that wraps goes on within this many steps. One that restarts does so only by chance.</summary>
    private const double MaxWrapSteps = 1.5;

    /// <summary>Decides whether 12:34 is hours and minutes or minutes and seconds, and where a clock wraps.</summary>
    /// <param name="firstRow">Its fields.</param>
    public static void Settle(RawTable table, string[] firstRow, bool? minutesAndSeconds)
    {
        var clocks = table.Columns.Zip(firstRow).Where(cell => cell.First.Kind == ColumnKind.DateTime).ToArray();
        bool hasDate = clocks.Length > 1 || (clocks.Length == 1 && DateParts.AreIn(table));
        foreach ((Column column, string field) in clocks)
        {
            bool? inMinutes = !DateFormat.HasTwoParts(field) ? false : minutesAndSeconds;
            inMinutes ??= hasDate || Hours().IsMatch(column.Name ?? "") ? false : null;
            if (inMinutes ?? Minutes().IsMatch(column.Name ?? ""))
            {
                column.Values.Transform(seconds => seconds / 60);
            }
            else if (inMinutes is null)
            {
                const string Advice = "If they are minutes and seconds, give --clock mm:ss.";
                table.Warnings.Add($"Times such as {field.Quoted()} were read as hours and minutes. {Advice}");
            }

            if (!hasDate && WithoutDate().IsMatch(field) && Unwrap(column.Values))
            {
                table.Warnings.Add("The clock passes midnight or the full hour, and was read as running on.");
            }
        }
    }

    /// <summary>
    /// Turns a date written as 20241231 into seconds, and adds a column of days to that of times of day.
    /// </summary>
    public static void JoinCalendar(List<Column> columns)
    {
        static bool HoldsCompactDates(Column column) =>
            column.Kind == ColumnKind.Number
            && TimeColumn.IsName(column.Key)
            && column.Values.All(value => CompactDate(value) is not null);

        foreach (Column column in columns.Where(HoldsCompactDates))
        {
            column.Kind = ColumnKind.DateTime;
            column.Values.Transform(value => (CompactDate(value)!.Value - DateTime.UnixEpoch).TotalSeconds);
        }

        List<Column> dated = columns.FindAll(column => column.Kind == ColumnKind.DateTime);
        List<Column> ofDays = dated.FindAll(column =>
            column.Values.All(value => double.IsNaN(value) || value % Day == 0)
        );
        Column? times = dated
            .Except(ofDays)
            .FirstOrDefault(column => !column.Values.Any(value => Math.Abs(value) >= Day));
        for (int row = 0; ofDays.Count > 0 && row < times?.Values.Count; row++)
        {
            times.Values[row] += ofDays[0].Values[row];
        }
    }

    /// <summary>The date that a number such as 20241231 spells, if it lies between the years 1800 and 2200.</summary>
    private static DateTime? CompactDate(double value)
    {
        CultureInfo culture = CultureInfo.InvariantCulture;
        bool isDate = DateTime.TryParseExact(value.ToString(culture), "yyyyMMdd", culture, default, out DateTime date);
        return isDate && date.Year is >= 1800 and < 2200 ? date : null;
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
                offset += Array.Find([Hour, Day], period => step + period > 0 && step + period < MaxWrapSteps * usual);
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
