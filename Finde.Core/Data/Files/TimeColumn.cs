using System.Globalization;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Data.Files;

/// <summary>Tells a table's time, and its row counters, from the columns that are measured.</summary>
internal static partial class TimeColumn
{
    /// <summary>The rows, from the top, that such judgements are made on.</summary>
    public const int SampleRows = 20_000;

    private const double Day = 86_400;

    public static bool IsName(string name) => Name().IsMatch(HeaderRow.Normalize(name).Trim('_'));

    /// <summary>The column, by its name or its dates, that stands still or goes back least often. Failing that, a first column that rises evenly.</summary>
    /// <param name="dt">A given step, which the first column must then match.</param>
    public static Column? Find(Column[] columns, Column? series, double? dt) =>
        columns
            .Where(column => IsCandidate(column, series))
            .OrderBy(column => (Stalls(column, series), column.Name == "T", column.Kind))
            .FirstOrDefault()
        ?? (
            columns is [var first, _, ..]
            && IsRegular(first, series)
            && (dt is null || Math.Abs(Steps(first, series).Median() / dt.Value - 1) < 1e-3)
                ? first
                : null
        );

    /// <summary>Whether it could be the time. A capital T is a temperature unless it rises evenly.</summary>
    public static bool IsCandidate(Column column, Column? series)
    {
        if (column.Kind != ColumnKind.DateTime && (column.Name is null || !IsName(column.Name)))
        {
            return false;
        }

        double[] moves = [.. Steps(column, series).Where(step => step != 0)];
        return column.Name is not null && ColumnNames.WithoutUnit(column.Name) == "T"
            ? IsRegular(column, series)
            : moves.Length > 0
                && Math.Max(moves.Count(step => step > 0), moves.Count(step => step < 0)) >= 0.75 * moves.Length;
    }

    public static bool IsRegular(Column column, Column? series)
    {
        double[] steps = Steps(column, series);
        double usual = steps.Median();
        return usual > 0
            && steps.Count(step => step > 0) >= 0.75 * steps.Length
            && steps.Count(step => Math.Abs(step / usual - 1) < 0.02) >= 0.6 * steps.Length;
    }

    /// <summary>The whole number by which a column usually rises from row to row, or null if it is no counter.</summary>
    public static double? Stride(Column column) =>
        column.Kind != ColumnKind.DateTime
        && IsRegular(column, null)
        && Steps(column, null).Median() is var usual
        && double.IsInteger(usual)
            ? usual
            : null;

    /// <summary>Turns a date written as 20241231 into seconds, and adds a column of days to the column of times of day.</summary>
    public static void JoinCalendar(List<Column> columns)
    {
        static bool TryDate(double value, out DateTime date) =>
            DateTime.TryParseExact(
                value.ToString(CultureInfo.InvariantCulture),
                "yyyyMMdd",
                CultureInfo.InvariantCulture,
                DateTimeStyles.None,
                out date
            );
        foreach (
            Column column in columns.Where(column =>
                column is { Kind: ColumnKind.Number, Name: { } name }
                && IsName(name)
                && column.Values.TrueForAll(value => value is > 1.8e7 and < 2.2e7 && TryDate(value, out _))
            )
        )
        {
            column.Kind = ColumnKind.DateTime;
            foreach (ref double value in CollectionsMarshal.AsSpan(column.Values))
            {
                value = TryDate(value, out DateTime date) ? (date - DateTime.UnixEpoch).TotalSeconds : double.NaN;
            }
        }

        ILookup<bool, Column> byDays = columns
            .Where(column => column.Kind == ColumnKind.DateTime)
            .ToLookup(column => column.Values.TrueForAll(value => double.IsNaN(value) || value % Day == 0));
        if (
            byDays[true].FirstOrDefault() is { } days
            && byDays[false].FirstOrDefault(column => !column.Values.Exists(value => Math.Abs(value) >= Day))
                is { } times
        )
        {
            for (int row = 0; row < times.Values.Count; row++)
            {
                times.Values[row] += days.Values[row];
            }
        }
    }

    /// <summary>The changes from row to row within each series, near the top of the table.</summary>
    public static double[] Steps(Column column, Column? series) =>
        [
            .. Enumerable
                .Range(0, Math.Min(SampleRows, column.Values.Count))
                .GroupBy(row => series?.Values[row] ?? 0)
                .SelectMany(rows =>
                    rows.Zip(rows.Skip(1), (before, after) => column.Values[after] - column.Values[before])
                )
                .Where(double.IsFinite),
        ];

    private static int Stalls(Column column, Column? series)
    {
        double[] steps = Steps(column, series);
        return Math.Min(steps.Count(step => step <= 0), steps.Count(step => step >= 0));
    }

    [GeneratedRegex(
        @"^(t|ts|times?|timestamp|datetime|date|datum|tid|tijd|zeit|temps|tiempo|tempo|czas|aika|время|时间|時間|elapsed|seconds?|secs?|years?|days?|hours?|minutes?)$|^(t|time|timestamp|zeit|seconds)[ _/.](s|ms|us|ns|sec|secs|seconds|min|h|d|days?|elapsed|eval)$|^(elapsed|sim|rel|relative)[ _]?(t|time)$"
    )]
    private static partial Regex Name();
}
