using System.Text.RegularExpressions;

namespace Finde.Core.Data.Files;

/// <summary>Guesses which column says what series a row belongs to.</summary>
internal static partial class SeriesColumn
{
    public static bool HasName(Column column) => Name().IsMatch(column.Key);

    /// <summary>A lone letter is how a formula names a parameter, so its values are no mere labels.</summary>
    public static bool MayBeParameter(Column column) => column is { Kind: ColumnKind.Number, Key.Length: 1 };

    /// <param name="free">The columns that no flag gives another role.</param>
    public static Choice<Column>? Choose(RawTable table, Column[] free, Column[] parameters, ReadOptions options) =>
        Named(table, free, options)
        ?? InFront(free).Because("its labels stand first, and seldom change")
        ?? RunNumbers(table, free).Because("it counts the restarts of the time")
        ?? InTurns(parameters).Because("the rows take turns by the parameters");

    public static Choice<Column>? Named(RawTable table, IEnumerable<Column> free, ReadOptions options) =>
        options.Series is not null
            ? table.Find(options.Series, "--series")[0].Because("--series names it")
            : free.FirstOrDefault(column => HasName(column) && column.HoldsLabels()).Because("its name says so");

    /// <summary>
    /// An unnamed first column of labels that stay the same over long runs, with the time beside them.
    /// </summary>
    public static Column? InFront(Column[] columns)
    {
        if (columns is not [{ Name: null } first, var second, _, ..] || !first.HoldsLabels() || !first.ChangesSeldom())
        {
            return null;
        }

        // An uneven time starts again with each label, which a measured column that only rises has no cause to do.
        bool mayBeTime = second.OnlyRises(first) && (!first.Changes().Any() || !second.OnlyRises());
        bool hasTime = second.EvenStep(first) is not null || UnevenTime.IsShown(second, columns[2..], first);
        return hasTime || mayBeTime ? first : null;
    }

    /// <summary>
    /// Whole numbers that rise by one just where the time starts again. In the state, they would pass for a law.
    /// </summary>
    private static Column? RunNumbers(RawTable table, Column[] columns)
    {
        if (TimeColumn.Find(columns, series: null, dt: null)?.Value is not { } time)
        {
            return null;
        }

        bool CountsRestarts(Column column) =>
            column is { Kind: ColumnKind.Number, Values: [0 or 1, .., _] }
            && column.Values[^1] > column.Values[0]
            && !MayBeParameter(column)
            && Enumerable
                .Range(1, table.Rows - 1)
                .All(row => column.Change(row - 1, row) == (time.Change(row - 1, row) < 0 ? 1 : 0));

        Column[] numbers = [.. columns.Where(CountsRestarts).Take(1)];
        table.WarnOf(numbers, "numbers the series, and was left out; --state or --parameters can name it.");
        return numbers.FirstOrDefault();
    }

    /// <summary>Runs whose rows are mixed, and which only their parameters tell apart.</summary>
    private static Column? InTurns(Column[] parameters) =>
        Array.Exists(parameters, column => column.Period() is not null) ? Column.Join(parameters) : null;

    [GeneratedRegex(
        @"^((series|run|trial|traj|trajectory|episode|experiment|orbit|track|particle|sequence|seq|segment|sim|simulation|case|replicate|subject|participant)([ _-]?(id|no|nr|number|index|name))?|id)$"
    )]
    private static partial Regex Name();
}
