using System.Text.RegularExpressions;
using Finde.Core.Text;

namespace Finde.Core.Data.Files;

/// <summary>Guesses which column is the time, and which merely count the rows.</summary>
internal static partial class TimeColumn
{
    /// <summary>
    /// How closely a column's step must match a given one, which may have been rounded to three digits.
    /// </summary>
    private const double StepTolerance = 1e-3;

    public static bool IsName(string name)
    {
        string key = HeaderRow.Normalize(name).Trim('_');
        return Name().IsMatch(key) || RestatedDate().IsMatch(key);
    }

    public static bool HasCounterName(Column column) => CounterName().IsMatch(column.Key) || HasStepName(column);

    /// <summary>
    /// Whether it is named as a simulator's count of steps, which may be all the time that it writes.
    /// </summary>
    public static bool HasStepName(Column? column) => StepName().IsMatch(column?.Key ?? "");

    /// <summary>
    /// By its name, or as the one column in front that a whole header leaves unnamed, as pandas does its index.
    /// </summary>
    public static bool IsCounter(Column column, RawTable table, bool isFirst)
    {
        bool isIndex = isFirst && column.Name is null && table.UnalignedNames.Length == 0 && table.HasNames;
        return column.Kind == ColumnKind.Number && (isIndex || HasCounterName(column)) && column.Stride() is not null;
    }

    /// <param name="free">The columns that have no other role.</param>
    public static Choice<Column>? Choose(RawTable table, Column[] free, Column? series, ReadOptions options)
    {
        if (options.Time is null)
        {
            return Find(free, series, options.Dt ?? table.Dt);
        }

        const string Cause = "holds text, or dates whose day and month could be either way round.";
        return table.Find(options.Time, "--time")[0] is { Kind: not ColumnKind.Text } time
            ? time.Because("--time names it")
            : throw table.Error(
                $"the time column {options.Time.Quoted()} {Cause} Write them as 2024-12-31, or give --dt instead."
            );
    }

    /// <summary>
    /// Of the columns with dates or a fitting name, the one that stalls least often. Failing that, the first.
    /// </summary>
    /// <param name="dt">A given step, which the first column must then match.</param>
    public static Choice<Column>? Find(Column[] columns, Column? series, double? dt)
    {
        columns = Array.FindAll(columns, column => column.Kind != ColumnKind.Text);
        IEnumerable<Column> candidates = columns.Where(column => IsCandidate(column, series));
        if (candidates.MinBy(column => (column.Stalls(series), IsLastResort(column), column.Kind)) is { } best)
        {
            return best.Because(best.Kind == ColumnKind.DateTime ? "it holds dates or times" : "its name says so");
        }

        if (columns is not [var first, _, ..])
        {
            return null;
        }

        if (first.EvenStep(series) is { } step)
        {
            bool fits = dt is null || Math.Abs(step / dt.Value - 1) < StepTolerance;
            return fits ? first.Because("it stands first and rises evenly") : null;
        }

        bool isShown = dt is null && UnevenTime.IsShown(first, columns[1..], series);
        return isShown ? first.Because("another column is a rate with respect to it") : null;
    }

    /// <summary>Whether it could be the time. A capital T is a temperature unless it rises evenly.</summary>
    public static bool IsCandidate(Column column, Column? series) =>
        ColumnNames.WithoutUnit(column.Name ?? "") == "T"
            ? column.EvenStep(series) is not null
            : (column.Kind == ColumnKind.DateTime || IsName(column.Key)) && column.MovesOneWay(series);

    private static bool IsLastResort(Column column) => column.Name == "T" || RestatedDate().IsMatch(column.Key);

    [GeneratedRegex(
        @"^(t|ts|times?|x_value|timestamp|datetime|date|datum|tid|tijd|zeit|temps|tiempo|tempo|czas|aika|время|时间|時間|elapsed|seconds?|secs?|years?|days?|hours?|minutes?)$|^(t|time|timestamp|zeit|seconds)[ _/.](s|ms|us|ns|ps|fs|sec|secs|seconds|min|h|hr|hours?|d|days?|[kmg]?yr|years?|elapsed|eval)$|^(flow|physical|model|solution)[ _.-]?time$|^(elapsed|sim|simulation|rel|relative|test|total)[ _.]?(t|time)([ _/.](s|ms|us|ns|sec|secs|seconds|min|h))?$|^(시간|時刻|χρόνος|čas|час|zaman|idő|m?jd|jdtdb|jdtt|jdut)$"
    )]
    private static partial Regex Name();

    /// <summary>What archives derive from a date, and write beside it.</summary>
    [GeneratedRegex(@"^(dec(imal)?[ _.]?(date|year|yr)|doy|[jy]day|day[ _]of[ _]year)$")]
    private static partial Regex RestatedDate();

    [GeneratedRegex(
        @"^((time|n|i)[ _.]?)?steps?$|^it$|^(iter|iteration|cycle|generation|tick|snapshot)s?$|^(frame|step|tick|snapshot)[ _.-]?(id|no|nr|num|number|idx|index|#)\.?$"
    )]
    private static partial Regex StepName();

    [GeneratedRegex(@"^(index|idx|frame|sample|row|scan|record|n|i|k|no\.?|nr\.?|id|#|unnamed: 0)$")]
    private static partial Regex CounterName();
}
