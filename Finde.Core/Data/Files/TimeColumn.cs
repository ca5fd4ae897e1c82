using System.Globalization;
using System.Text.RegularExpressions;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Data.Files;

/// <summary>Tells a table's time, and its row counters, from the columns that are measured.</summary>
internal static partial class TimeColumn
{
    /// <summary>The rows, from the top, that such judgements are made on.</summary>
    public const int SampleRows = 20_000;

    private const double Day = 86_400;

    /// <summary>
    /// Time moves one way in at least this share of its steps. The rest allows for the restarts of series.
    /// </summary>
    private const double MinMonotoneShare = 0.75;

    /// <summary>
    /// An even column has this share of its steps within <see cref="Jitter"/> of the usual one. The rest allows for
    /// dropped frames.
    /// </summary>
    private const double MinEvenShare = 0.6;
    private const double Jitter = 0.02;

    /// <summary>
    /// How closely a column's step must match a given one, which may have been rounded to three digits.
    /// </summary>
    private const double StepTolerance = 1e-3;

    public static bool IsName(string name) => Name().IsMatch(HeaderRow.Normalize(name).Trim('_'));

    /// <summary>
    /// The column, by its name or its dates, that stands still or goes back least often. Failing that, a first column
    /// that rises evenly, or one that the other columns show to be the time.
    /// </summary>
    /// <param name="dt">A given step, which the first column must then match.</param>
    public static Column? Find(Column[] columns, Column? series, double? dt)
    {
        Column[] candidates = [.. columns.Where(column => IsCandidate(column, series))];
        if (candidates.Length > 0)
        {
            return candidates.MinBy(column => (Stalls(column, series), column.Name == "T", column.Kind));
        }

        if (columns is not [var first, _, ..])
        {
            return null;
        }

        if (!IsRegular(first, series))
        {
            return dt is null && UnevenTime.IsShown(first, columns[1..], series) ? first : null;
        }

        return dt is null || Math.Abs(Steps(first, series).Median() / dt.Value - 1) < StepTolerance ? first : null;
    }

    /// <summary>Whether it could be the time. A capital T is a temperature unless it rises evenly.</summary>
    public static bool IsCandidate(Column column, Column? series)
    {
        if (column.Kind != ColumnKind.DateTime && (column.Name is null || !IsName(column.Name)))
        {
            return false;
        }

        if (column.Name is not null && ColumnNames.WithoutUnit(column.Name) == "T")
        {
            return IsRegular(column, series);
        }

        double[] moves = [.. Steps(column, series).Where(step => step != 0)];
        int oneWay = Math.Max(moves.Count(step => step > 0), moves.Count(step => step < 0));
        return moves.Length > 0 && oneWay >= MinMonotoneShare * moves.Length;
    }

    /// <summary>Whether it rises in every step of every series.</summary>
    public static bool OnlyRises(Column column, Column? series) =>
        Steps(column, series) is [_, _, ..] steps && Array.TrueForAll(steps, step => step > 0);

    public static bool IsRegular(Column column, Column? series)
    {
        double[] steps = Steps(column, series);
        double usual = steps.Median();
        int rising = steps.Count(step => step > 0);
        int even = steps.Count(step => Math.Abs(step / usual - 1) < Jitter);
        return usual > 0 && rising >= MinMonotoneShare * steps.Length && even >= MinEvenShare * steps.Length;
    }

    /// <summary>
    /// The whole number by which a column usually rises from row to row, or null if it is no counter.
    /// </summary>
    public static double? Stride(Column column) =>
        column.Kind != ColumnKind.DateTime
        && IsRegular(column, null)
        && Steps(column, null).Median() is var usual
        && double.IsInteger(usual)
            ? usual
            : null;

    /// <summary>
    /// Turns a date written as 20241231 into seconds, and adds a column of days to the column of times of day.
    /// </summary>
    public static void JoinCalendar(List<Column> columns)
    {
        foreach (Column column in columns.Where(HoldsCompactDates))
        {
            column.Kind = ColumnKind.DateTime;
            column.Values.Transform(value => (CompactDate(value)!.Value - DateTime.UnixEpoch).TotalSeconds);
        }

        static bool HoldsDays(Column column) => column.Values.All(value => double.IsNaN(value) || value % Day == 0);

        static bool HoldsTimesOfDay(Column column) =>
            !HoldsDays(column) && !column.Values.Any(value => Math.Abs(value) >= Day);

        List<Column> dated = columns.FindAll(column => column.Kind == ColumnKind.DateTime);
        if (dated.Find(HoldsDays) is { } days && dated.Find(HoldsTimesOfDay) is { } times)
        {
            for (int row = 0; row < times.Values.Count; row++)
            {
                times.Values[row] += days.Values[row];
            }
        }
    }

    /// <summary>The changes from row to row within each series, near the top of the table.</summary>
    public static double[] Steps(Column column, Column? series)
    {
        double Change(int before, int after) => column.Values[after] - column.Values[before];

        var groups = Enumerable
            .Range(0, Math.Min(SampleRows, column.Values.Count))
            .GroupBy(row => series?.Values[row] ?? 0);
        return [.. groups.SelectMany(rows => rows.Zip(rows.Skip(1), Change)).Where(double.IsFinite)];
    }

    /// <summary>
    /// Whether a name is that of a simulator's count of steps, which may be all the time that it writes.
    /// </summary>
    public static bool IsStepName(string? name) => name is not null && StepName().IsMatch(HeaderRow.Normalize(name));

    [GeneratedRegex(@"^((time|n|i)[ _.]?)?steps?$|^(iter|iteration|cycle|generation|tick)s?$")]
    private static partial Regex StepName();

    private static bool HoldsCompactDates(Column column) =>
        column is { Kind: ColumnKind.Number, Name: { } name }
        && IsName(name)
        && column.Values.All(value => CompactDate(value) is not null);

    /// <summary>The date that a number such as 20241231 spells, if it lies between the years 1800 and 2200.</summary>
    private static DateTime? CompactDate(double value)
    {
        CultureInfo culture = CultureInfo.InvariantCulture;
        bool isDate = DateTime.TryParseExact(
            value.ToString(culture),
            "yyyyMMdd",
            culture,
            DateTimeStyles.None,
            out DateTime date
        );
        return isDate && date.Year is >= 1800 and < 2200 ? date : null;
    }

    private static int Stalls(Column column, Column? series)
    {
        double[] steps = Steps(column, series);
        return Math.Min(steps.Count(step => step <= 0), steps.Count(step => step >= 0));
    }

    [GeneratedRegex(
        @"^(t|ts|times?|x_value|timestamp|datetime|date|datum|tid|tijd|zeit|temps|tiempo|tempo|czas|aika|время|时间|時間|elapsed|seconds?|secs?|years?|days?|hours?|minutes?)$|^(t|time|timestamp|zeit|seconds)[ _/.](s|ms|us|ns|sec|secs|seconds|min|h|d|days?|elapsed|eval)$|^(elapsed|sim|simulation|rel|relative)[ _.]?(t|time)$|^(시간|時刻|χρόνος|čas|час|zaman|idő)$"
    )]
    private static partial Regex Name();
}
