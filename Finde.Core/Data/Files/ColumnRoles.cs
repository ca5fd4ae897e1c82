using System.Text.RegularExpressions;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>Which of a table's columns are the time, the series and the state.</summary>
/// <param name="Counter">A column that numbers the rows or frames. With no time column, it shows dropped frames and restarts.</param>
internal sealed partial record ColumnRoles(Column? Time, Column? Counter, Column? Series, Column[] State)
{
    public static ColumnRoles Assign(RawTable table, ReadOptions options)
    {
        // R writes no name for its column of row names.
        bool hasRowNames =
            table.UnalignedNames.Length == table.Columns.Count - 1
            && table.Columns.Count > 1
            && TimeColumn.Stride(table.Columns[0]) == 1
            && table.Columns[0].Values[0] == (table.Columns[0].Kind == ColumnKind.Text ? 0 : 1)
            && (
                !TimeColumn.IsName(table.UnalignedNames[0])
                || table.UnalignedNames[0] == "T"
                || TimeColumn.IsRegular(table.Columns[1], null)
            );
        if (hasRowNames || table.UnalignedNames.Any(TimeColumn.IsName))
        {
            HeaderRow.Name(table, table.UnalignedNames, hasRowNames ? 1 : 0);
            table.UnalignedNames = [];
        }

        TimeColumn.JoinCalendar(table.Columns);
        Column[] filled = [.. table.Columns.Where(column => column.Values.Exists(value => !double.IsNaN(value)))];
        table.Warnings.AddRange(
            table
                .Columns.Except(filled)
                .Where(column => column.Name is not null)
                .Select(column => $"The column {column.Name!.Quoted()} is empty, and was left out.")
        );

        // A loose header's names are not known yet, and only positions can be.
        Column[] asked = table.UnalignedNames.Length == 0 ? Chosen(table, options.State) : [];
        Column[] free = [.. filled.Except(asked)];
        Column? series = options.Series is null
            ? FindSeries(free) ?? FindRunNumbers(table, free)
            : Find(table, options.Series, "--series");
        free = [.. free.Where(column => column != series)];
        Column[] counters =
        [
            .. free.Where(column =>
                column.Kind == ColumnKind.Number
                && TimeColumn.Stride(column) is not null
                && (
                    column.Name is null
                        ? column == filled[0] && filled.Any(other => other.Name is not null)
                        : CounterName().IsMatch(HeaderRow.Normalize(column.Name))
                )
            ),
        ];
        free = [.. free.Except(counters).Where(column => column.Kind != ColumnKind.Text)];
        Column? time = options.Time is not null
            ? Find(table, options.Time, "--time")
            : TimeColumn.Find(free, series, options.Dt ?? table.Dt);
        Column[] otherTimes =
        [
            .. free.Where(column =>
                column != time && column.Kind == ColumnKind.Number && TimeColumn.IsCandidate(column, series)
            ),
        ];
        table.Warnings.AddRange(
            otherTimes
                .Where(_ => options.State is null)
                .Select(column =>
                    $"The column {column.Name!.Quoted()} looks like another time, and was left out; --state can name it."
                )
        );
        if (time?.Kind == ColumnKind.Text)
        {
            throw table.Error(
                $"the time column {options.Time!.Quoted()} holds text, or dates whose day and month could be either way round. Write them as 2024-12-31, or give --dt instead."
            );
        }

        Column[] state =
        [
            .. filled.Where(column =>
                column.Kind == ColumnKind.Number
                && column != time
                && column != series
                && !counters.Contains(column)
                && !otherTimes.Contains(column)
            ),
        ];
        state = NameTheRest(table, state);
        state = options.State is null ? state : Chosen(table, options.State);
        if (Array.Find(state, column => column.Kind != ColumnKind.Number) is { } wrong)
        {
            throw table.Error($"--state names {wrong.Name!.Quoted()}, which is not a column of numbers.");
        }

        table.Warnings.AddRange(
            filled
                .Where(column => options.State is null && column.Kind == ColumnKind.Text && column != series)
                .Select(column => $"The column {column.Name!.Quoted()} holds text, and was left out.")
        );
        return state.Length > 0
            ? new ColumnRoles(time, counters.FirstOrDefault(), series, state)
            : throw table.Error("no column of numbers is left for the state. Name the columns with --state.");
    }

    /// <summary>A loose header names the first columns of the state, and those that it leaves are not part of it. Any other unnamed column is named for its position.</summary>
    private static Column[] NameTheRest(RawTable table, Column[] state)
    {
        if (table.UnalignedNames.Length > 0 && table.UnalignedNames.Length <= state.Length)
        {
            state.Zip(table.UnalignedNames).ToList().ForEach(pair => pair.First.Name = pair.Second.Printable());
            if (state.Length > table.UnalignedNames.Length)
            {
                string Positions(Column[] columns) =>
                    string.Join(", ", columns.Select(column => table.Columns.IndexOf(column) + 1));
                table.Warnings.Add(
                    $"The header has too few names. They were taken for columns {Positions(state[..table.UnalignedNames.Length])}, and columns {Positions(state[table.UnalignedNames.Length..])} were left out; --state chooses others."
                );
                state = state[..table.UnalignedNames.Length];
            }
        }

        HashSet<string> taken = [];
        foreach ((int i, Column column) in table.Columns.Index())
        {
            column.Name ??= Invariant($"x{i + 1}");
            column.Name = taken.Add(column.Name) ? column.Name : Invariant($"{column.Name}_{i + 1}");
        }

        return state;
    }

    private static Column[] Chosen(RawTable table, string? list) =>
        list is null
            ? []
            : [.. new Dialect(',', false).Split(list).Select(name => Find(table, name, "--state")).Distinct()];

    private static Column Find(RawTable table, string given, string flag)
    {
        string[] names = [.. table.Columns.Select(column => column.Name).OfType<string>()];
        Column? Only(Func<string, bool> matches) =>
            table.Columns.Where(column => column.Name is not null && matches(column.Name)).ToArray() is [var one]
                ? one
                : null;
        return Only(name => name == given)
            ?? Only(name => ColumnNames.WithoutUnit(name) == given)
            ?? Only(name => HeaderRow.Normalize(name) == HeaderRow.Normalize(given))
            ?? Only(name => ColumnNames.Symbols([name])[0] == given)
            ?? (
                int.TryParse(given.TrimStart('x'), out int position)
                    ? table.Columns.ElementAtOrDefault(position - 1)
                    : null
            )
            ?? throw table.Error(
                Invariant(
                    $"{flag} {given.Quoted()} is no single column's name, nor a position from 1 to {table.Columns.Count}. {(names.Length > 0 ? Suggestion.For(given, names) : "")}"
                )
            );
    }

    /// <summary>By its name; or, first in the file, labels that stay the same over long runs of rows with the time beside them.</summary>
    private static Column? FindSeries(Column[] columns)
    {
        static bool Labels(Column column) =>
            column.Values.Take(TimeColumn.SampleRows).All(value => double.IsNaN(value) || double.IsInteger(value))
            && 2 * column.Values.Take(TimeColumn.SampleRows).Distinct().Count(double.IsFinite)
                <= Math.Min(TimeColumn.SampleRows, column.Values.Count);
        return Array.Find(columns, column =>
            column.Name is not null && SeriesName().IsMatch(HeaderRow.Normalize(column.Name)) && Labels(column)
        )
            ?? (
                columns is [{ Name: null } first, var second, _, ..]
                && Labels(first)
                && TimeColumn.Steps(first, null) is var steps
                && steps.Count(step => step != 0) < 0.2 * steps.Length
                && TimeColumn.IsRegular(second, first)
                    ? first
                    : null
            );
    }

    /// <summary>Under any name: whole numbers that rise by one just where the time starts again. In the state, they would pass for a law.</summary>
    private static Column? FindRunNumbers(RawTable table, Column[] columns)
    {
        if (TimeColumn.Find(columns, null, null) is not { } time)
        {
            return null;
        }

        bool Counts(Column column) =>
            column.Kind == ColumnKind.Number
            && column.Values[0] is 0 or 1
            && column.Values[^1] > column.Values[0]
            && Enumerable
                .Range(1, table.Rows - 1)
                .All(row =>
                    column.Values[row] - column.Values[row - 1] == (time.Values[row] < time.Values[row - 1] ? 1 : 0)
                );
        Column? numbers = Array.Find(columns, Counts);
        table.Warnings.AddRange(
            numbers?.Name is { } name
                ?
                [
                    $"The column {name.Quoted()} numbers the series, and was left out of the state; --state can name it.",
                ]
                : []
        );
        return numbers;
    }

    [GeneratedRegex(
        @"^((series|run|trial|traj|trajectory|episode|experiment|orbit|track|particle|sequence|seq|segment|sim|simulation|case|replicate|subject|participant)([ _-]?(id|no|nr|number|index|name))?|id)$"
    )]
    private static partial Regex SeriesName();

    [GeneratedRegex(
        @"^(index|idx|frame|sample|row|step|iter|iteration|scan|record|n|i|k|no\.?|nr\.?|id|#|unnamed: 0)$"
    )]
    private static partial Regex CounterName();
}
