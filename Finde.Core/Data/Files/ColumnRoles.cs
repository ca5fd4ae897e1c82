using System.Text.RegularExpressions;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>Which of a table's columns are the time, the series and the state.</summary>
/// <param name="Counter">
/// A column that numbers the rows or frames. With no time column, it shows dropped frames and restarts.
/// </param>
internal sealed partial record ColumnRoles(Column? Time, Column? Counter, Column? Series, Column[] State)
{
    /// <summary>A column of series labels changes in fewer than this share of its rows.</summary>
    private const double MaxLabelChanges = 0.2;

    /// <inheritdoc cref="SideColumns.Events"/>
    public Column[] Events { get; init; } = [];

    /// <summary>What must come before a table is reshaped or given its roles.</summary>
    public static void Prepare(RawTable table)
    {
        AlignNames(table);
        TimeColumn.JoinCalendar(table.Columns);
    }

    /// <summary>A name as it is typed after a flag.</summary>
    public static string AsFlagValue(string name) => ColumnNames.Symbols([name])[0];

    public static bool HasSeriesName(Column column) => SeriesName().IsMatch(column.Key);

    public static bool HasCounterName(Column column) =>
        CounterName().IsMatch(column.Key) || TimeColumn.IsStepName(column.Name);

    public static ColumnRoles Assign(RawTable table, ReadOptions options)
    {
        Column[] filled = [.. table.Columns.Where(column => column.Values.Any(value => !double.IsNaN(value)))];
        table.WarnOf(table.Columns.Except(filled), "is empty, and was left out.");

        // While the header is not aligned, its names are not known, and only positions can be.
        Column[] asked = table.UnalignedNames.Length == 0 ? Chosen(table, options.State) : [];
        Column[] conditions = table.UnalignedNames.Length == 0 ? Conditions(table, options) : [];
        asked = [.. asked.Union(conditions)];
        List<Column> free = [.. filled.Except(asked)];
        Column? series = options.Series is not null
            ? Find(table, options.Series, "--series")
            : FindSeries([.. free]) ?? FindRunNumbers(table, [.. free]);
        free.RemoveAll(column => column == series);

        Column[] counters = [.. free.Where(column => IsCounter(column, filled))];
        free.RemoveAll(column => counters.Contains(column) || column.Kind == ColumnKind.Text);

        Column? time = FindTime(table, [.. free], series, options);
        Column[] otherTimes =
        [
            .. free.Where(column =>
                column != time && column.Kind == ColumnKind.Number && TimeColumn.IsCandidate(column, series)
            ),
        ];

        Column?[] taken = [time, series, .. counters, .. otherTimes];
        Column[] rest = [.. filled.Where(column => column.Kind == ColumnKind.Number && !taken.Contains(column))];
        Column[] events = [.. SideColumns.Events(rest).Except(asked)];
        Column[] confidences = SideColumns.Confidences(rest);
        Column[] state = ChooseState(table, [.. rest.Except(events).Except(confidences)], options.State);
        state = [.. state.Union(Conditions(table, options))];
        if (options.State is null)
        {
            table.WarnOf(events, "has a value only now and then, and was left out.");
            table.WarnOf(
                confidences.Take(1),
                "is a tracker's confidence, and was left out with any like it; --state can name it."
            );
            table.WarnOf(otherTimes, "looks like another time, and was left out; --state can name it.");
            table.WarnOf(
                filled.Where(column => column.Kind == ColumnKind.Text && column != series),
                "holds text, and was left out."
            );
        }

        return new ColumnRoles(
            time,
            counters.FirstOrDefault(column => TimeColumn.IsStepName(column.Name) && time is null && options.Dt is null)
                ?? counters.FirstOrDefault(),
            series,
            state
        )
        {
            Events = events,
        };
    }

    /// <summary>The columns that --parameters and --inputs name. They are read with the state.</summary>
    private static Column[] Conditions(RawTable table, ReadOptions options)
    {
        Column[] named =
        [
            .. Chosen(table, ConditionFinder.Naming(options.Parameters), "--parameters"),
            .. Chosen(table, ConditionFinder.Naming(options.Inputs), "--inputs"),
        ];
        return Array.Find(named, column => column.Kind != ColumnKind.Number) is { } wrong
            ? throw table.Error($"{wrong.Name!.Quoted()} is not a column of numbers, so it is no parameter or input.")
            : named;
    }

    /// <summary>Applies a header that is short of names, where the columns show how it fits.</summary>
    private static void AlignNames(RawTable table)
    {
        bool hasRowNames = HasRowNames(table);
        if (hasRowNames || table.UnalignedNames.Any(TimeColumn.IsName))
        {
            HeaderRow.Name(table, table.UnalignedNames, hasRowNames ? 1 : 0);
            table.UnalignedNames = [];
        }
    }

    /// <summary>R numbers its rows, and writes no name for that column.</summary>
    private static bool HasRowNames(RawTable table)
    {
        if (table.Columns.Count < 2 || table.UnalignedNames.Length != table.Columns.Count - 1)
        {
            return false;
        }

        Column first = table.Columns[0];
        string firstName = table.UnalignedNames[0];
        bool countsRows = TimeColumn.Stride(first) == 1 && first.Values[0] == (first.Kind == ColumnKind.Text ? 0 : 1);
        bool isTheTime =
            TimeColumn.IsName(firstName) && firstName != "T" && !TimeColumn.IsRegular(table.Columns[1], null);
        return countsRows && !isTheTime;
    }

    /// <summary>By its name, or as the one unnamed column in front, which is how pandas writes its index.</summary>
    private static bool IsCounter(Column column, Column[] all)
    {
        if (column.Kind != ColumnKind.Number || TimeColumn.Stride(column) is null)
        {
            return false;
        }

        return column.Name is null
            ? column == all[0] && all.Any(other => other.Name is not null)
            : CounterName().IsMatch(HeaderRow.Normalize(column.Name));
    }

    private static Column? FindTime(RawTable table, Column[] free, Column? series, ReadOptions options)
    {
        if (options.Time is null)
        {
            return TimeColumn.Find(free, series, options.Dt ?? table.Dt);
        }

        Column time = Find(table, options.Time, "--time");
        if (time.Kind == ColumnKind.Text)
        {
            string cause =
                $"the time column {options.Time.Quoted()} holds text, "
                + "or dates whose day and month could be either way round.";
            throw table.Error($"{cause} Write them as 2024-12-31, or give --dt instead.").NamingFlags();
        }

        return time;
    }

    private static Column[] ChooseState(RawTable table, Column[] rest, string? asked)
    {
        Column[] named = NameTheRest(table, rest);
        Column[] state = asked is null ? named : Chosen(table, asked);
        if (Array.Find(state, column => column.Kind != ColumnKind.Number) is { } wrong)
        {
            throw table.Error($"--state names {wrong.Name!.Quoted()}, which is not a column of numbers.").NamingFlags();
        }

        const string NoneLeft = "no column of numbers is left for the state. Name the columns with --state.";
        return state.Length > 0 ? state : throw table.Error(NoneLeft).NamingFlags();
    }

    /// <summary>
    /// An unaligned header names the first columns of the state, and those that it leaves are not part of it. Any other
    /// unnamed column is named for its position.
    /// </summary>
    private static Column[] NameTheRest(RawTable table, Column[] state)
    {
        if (table.UnalignedNames.Length > 0 && table.UnalignedNames.Length <= state.Length)
        {
            foreach ((Column column, string name) in state.Zip(table.UnalignedNames))
            {
                column.Name = name.Printable();
            }
            if (state.Length > table.UnalignedNames.Length)
            {
                string Positions(Column[] columns) =>
                    string.Join(", ", columns.Select(column => table.Columns.IndexOf(column) + 1));
                table.Warnings.Add(
                    "The header has too few names. They were taken for columns "
                        + $"{Positions(state[..table.UnalignedNames.Length])}, "
                        + $"and columns {Positions(state[table.UnalignedNames.Length..])} were left out; "
                        + "--state chooses others."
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

    public static Column[] Chosen(RawTable table, string? list, string flag = "--state") =>
        list is null ? [] : [.. new Dialect(',', false).Split(list).Select(name => Find(table, name, flag)).Distinct()];

    /// <summary>By the strictest match of its name that singles it out, or else by its position.</summary>
    public static Column Find(RawTable table, string given, string flag)
    {
        Column[] named = [.. table.Columns.Where(column => column.Name is not null)];
        Func<string, bool>[] matchers =
        [
            name => name == given,
            name => ColumnNames.WithoutUnit(name) == given,
            name => HeaderRow.Normalize(name) == HeaderRow.Normalize(given),
            name => ColumnNames.Symbols([name])[0] == given,
        ];
        foreach (Func<string, bool> matches in matchers)
        {
            if (Array.FindAll(named, column => matches(column.Name!)) is [var only])
            {
                return only;
            }
        }

        if (int.TryParse(given.TrimStart('x'), out int position) && position >= 1 && position <= table.Columns.Count)
        {
            return table.Columns[position - 1];
        }

        string choices = named.Length > 0 ? Suggestion.For(given, named.Select(column => column.Name!)) : "";
        string cause = Invariant($"is no single column's name, nor a position from 1 to {table.Columns.Count}.");
        throw table.Error($"{flag} {given.Quoted()} {cause} {choices}").NamingFlags();
    }

    /// <summary>
    /// By its name; or, first in the file, labels that stay the same over long runs of rows with the time beside them.
    /// </summary>
    private static Column? FindSeries(Column[] columns)
    {
        if (Array.Find(columns, column => HasSeriesName(column) && HoldsLabels(column)) is { } named)
        {
            return named;
        }

        if (columns is not [{ Name: null } first, var second, _, ..] || !HoldsLabels(first))
        {
            return null;
        }

        double[] steps = TimeColumn.Steps(first, null);
        bool seldomChanges = steps.Count(step => step != 0) < MaxLabelChanges * steps.Length;

        // An uneven time starts again with each label, which a measured column that only rises has no cause to do.
        bool mayBeTime =
            TimeColumn.OnlyRises(second, first)
            && (Array.TrueForAll(steps, step => step == 0) || !TimeColumn.OnlyRises(second, null));
        bool hasTime =
            TimeColumn.IsRegular(second, first) || mayBeTime || UnevenTime.IsShown(second, columns[2..], first);
        return seldomChanges && hasTime ? first : null;
    }

    /// <summary>Whole numbers, each of which stands in two rows or more on average.</summary>
    public static bool HoldsLabels(Column column)
    {
        double[] sample = [.. column.Values.Take(TimeColumn.SampleRows)];
        return sample.All(value => double.IsNaN(value) || double.IsInteger(value))
            && 2 * sample.Distinct().Count(double.IsFinite) <= sample.Length;
    }

    /// <summary>
    /// Under any name: whole numbers that rise by one just where the time starts again. In the state, they would pass
    /// for a law.
    /// </summary>
    private static Column? FindRunNumbers(RawTable table, Column[] columns)
    {
        if (TimeColumn.Find(columns, null, null) is not { } time)
        {
            return null;
        }

        int Restarts(int row) => time.Values[row] < time.Values[row - 1] ? 1 : 0;

        bool CountsRestarts(Column column)
        {
            NumberList values = column.Values;
            bool rises = column.Kind == ColumnKind.Number && values[0] is 0 or 1 && values[^1] > values[0];
            return rises
                && Enumerable.Range(1, table.Rows - 1).All(row => values[row] - values[row - 1] == Restarts(row));
        }

        Column? numbers = Array.Find(columns, CountsRestarts);
        table.WarnOf(
            numbers is null ? [] : [numbers],
            "numbers the series, and was left out of the state; --state can name it."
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
