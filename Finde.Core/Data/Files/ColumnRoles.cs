using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>Which of a table's columns are the time, the series and the state.</summary>
/// <param name="State">With the parameters and the inputs, which are read as it is.</param>
/// <param name="Parameters">Those that a flag names. <see cref="ConditionFinder"/> guesses others.</param>
/// <param name="Events">See <see cref="SideColumns.Events"/>.</param>
internal sealed record ColumnRoles(
    Timing Timing,
    Choice<Column>? Series,
    Column[] State,
    Column[] Parameters,
    Column[] Inputs,
    Column[] Events
)
{
    public static ColumnRoles Assign(RawTable table, ReadOptions options)
    {
        Column[] filled = [.. table.Columns.Where(column => column.Values.Any(value => !double.IsNaN(value)))];
        table.WarnOf(
            table.Columns.Except(filled).Where(column => column.Name is not null),
            "is empty, and was left out."
        );

        Column[] chosen = Numbers(table, options.State, "--state");
        Column[] parameters = Numbers(table, ConditionFinder.Naming(options.Parameters), "--parameters");
        Column[] inputs = Numbers(table, ConditionFinder.Naming(options.Inputs), "--inputs");
        Column[] free = [.. filled.Except([.. chosen, .. parameters, .. inputs])];

        Choice<Column>? series = SeriesColumn.Choose(table, free, parameters, options);
        Column[] counters = Array.FindAll(free, column =>
            column != series?.Value && TimeColumn.IsCounter(column, table, isFirst: column == filled[0])
        );
        free = [.. free.Except(counters).Where(column => column != series?.Value)];
        Choice<Column>? time = TimeColumn.Choose(table, free, series?.Value, options);
        free = [.. free.Where(column => column != time?.Value)];

        Column[] events = SideColumns.Events(Array.FindAll(free, column => column.Kind == ColumnKind.Number));
        Column[] state = options.State is null
            ? SideColumns.LeaveOut(table, free, events, series?.Value, time?.Value)
            : chosen;
        if (state.Length == 0)
        {
            throw table.Error("no column of numbers is left for the state. Name the columns with --state.");
        }

        NameUniquely(table);
        IEnumerable<Column> read = state.Union(parameters).Union(inputs);
        state = [.. options.State is null ? table.Columns.Intersect(read) : read];
        Timing timing = Timing.Of(table, time, counters, series?.Value, state, options);
        return new(timing, series, state, parameters, inputs, events);
    }

    private static void NameUniquely(RawTable table)
    {
        HashSet<string> taken = [];
        foreach (Column column in table.Columns)
        {
            string name = table.NameOf(column);
            column.Name = taken.Add(name) ? name : Invariant($"{name}_{table.Position(column)}");
        }
    }

    private static Column[] Numbers(RawTable table, string? list, string flag)
    {
        Column[] named = table.FindAll(list, flag);
        return Array.Find(named, column => column.Kind != ColumnKind.Number) is { } wrong
            ? throw table.Error($"{flag} names {table.NameOf(wrong).Quoted()}, which is not a column of numbers.")
            : named;
    }
}
