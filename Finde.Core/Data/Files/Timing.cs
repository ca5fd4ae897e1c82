using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>Settles the time between a table's rows, or says what it lacks.</summary>
/// <param name="Counter">Numbers the rows or frames. With no time column, it shows dropped frames and restarts.</param>
/// <param name="Dt">The step that rules, if one does. A time column then only orders the rows.</param>
internal sealed record Timing(Column? Time, Column? Counter, double? Dt)
{
    public const string TransposeAdvice = "If each row is one variable, give --transpose.";

    /// <summary>A table with this many times as many columns as rows more likely has a variable in each row.</summary>
    private const int WideRatio = 2;

    private readonly double _stride = Counter?.Stride() ?? 1;

    /// <summary>Of the column that the time comes from.</summary>
    public string? Name { get; private init; } = Time?.Name;

    public Column? Order => Time ?? Counter;

    public static Timing Of(
        RawTable table,
        Choice<Column>? time,
        Column[] counters,
        Column? series,
        Column[] state,
        ReadOptions options
    )
    {
        // A wide table with a time down its side is a field sampled at many points.
        bool isWide = time is null && state.Length > WideRatio * table.Rows && !options.Transpose;
        string? wide = isWide ? $"It has more columns than rows. {TransposeAdvice}" : null;
        Column? unsorted = time is null && options.State is null ? Array.Find(state, IsUnsortedTime) : null;
        string? disorder = unsorted is null
            ? null
            : $"the column {unsorted.Name!.Quoted()} rises and falls. If it is the time, sort each series' rows by it.";

        if (Choose(table, time, counters, state[0], options) is not var (timing, evidence))
        {
            string position = Invariant($"{table.Position(state[0])}");
            string advice = $"If column {position}, which only rises, is an uneven time, give --time {position}.";
            string? uneven = state[0].OnlyRises(series) ? advice : null;
            const string Flags = "Name the time with --time COLUMN, or give the time between rows with --dt STEP.";
            string cause = disorder ?? "no column looks like the time.";
            string?[] sentences = [cause, UnreadDates(table), wide, Flags, uneven];
            throw table.Error(string.Join(' ', sentences.OfType<string>()));
        }

        table.Explain(Guess.Time, timing.Dt is { } dt ? Invariant($"a step of {dt:G6}") : timing.Name!, evidence);
        bool isGuessed = options.Time is null && options.State is null && timing.Dt is null;
        string? rival = isGuessed ? RivalTime.Warning(table, timing.Time!, state, series) : null;
        table.Warnings.AddRange(new[] { wide, disorder?.Insert(0, "In the state, "), rival }.OfType<string>());
        return timing;
    }

    /// <summary>The time between two rows. It is not positive where a series starts again.</summary>
    /// <param name="rows">How many rows apart they stand in their series.</param>
    public double Step(int before, int after, int rows = 1)
    {
        double change = Order?.Change(before, after) ?? rows;
        return Dt is not { } dt ? change
            : Time is null ? change / _stride * dt
            : change < 0 ? -1
            : rows * dt;
    }

    /// <summary>Null unless a column of text begins with a date.</summary>
    private static string? UnreadDates(RawTable table)
    {
        static bool HasDates(Column column) =>
            column.Kind == ColumnKind.Text && DateFormat.Resembles(column.Print(row: 0));

        const string Doubt = "could have the day or the month first, or are not all written alike";
        return table.Columns.Find(HasDates) is { } dates
            ? Invariant($"The dates in column {table.Position(dates)} {Doubt}. Write them as 2024-12-31.")
            : null;
    }

    /// <summary>A capital T is a temperature.</summary>
    private static bool IsUnsortedTime(Column column) =>
        (column.Key == "time" || (column.Key == "t" && column.Name![0] == 't')) && !column.MovesOneWay();

    private static Choice<Timing>? Choose(
        RawTable table,
        Choice<Column>? time,
        Column[] counters,
        Column firstOfState,
        ReadOptions options
    )
    {
        if ((options.Dt ?? (time is null ? table.Dt : null)) is { } dt)
        {
            string source = options.Dt is null ? "the file states it" : "--dt gives it";
            return new Timing(time?.Value, counters.FirstOrDefault(), dt).Because(source);
        }

        // An oscilloscope numbers its samples under a name such as X.
        bool numbersSamples =
            table.StatedStep?.Key.EndsWith("increment", StringComparison.OrdinalIgnoreCase) == true
            && options.Time is null
            && time?.Value is { } column
            && !TimeColumn.IsName(column.Key)
            && column.Stride() == 1;
        if (time is not null && !numbersSamples)
        {
            return new Timing(time.Value, null, null).Because(time.Evidence);
        }

        // A first column that only ever rises may be an uneven time, which a nominal step must not override.
        Column? counter = time?.Value ?? Array.Find(counters, TimeColumn.HasStepName) ?? counters.FirstOrDefault();
        bool mayHaveTime = !numbersSamples && firstOfState == table.Columns[0] && firstOfState.OnlyRises();
        if (!mayHaveTime && table.StatedStep?.BetweenRows(counter) is { } stated)
        {
            table.Warnings.Add(stated.Notice);
            var timing = new Timing(null, counter, stated.Step) { Name = time?.Value.Name };
            return timing.Because($"{stated.Key.Quoted()} in the header gives it");
        }

        return TimeColumn.HasStepName(counter) ? new Timing(counter, null, null).Because("it counts the steps")
            : options.IsTrial ? new Timing(null, counter, 1).Because("--dt can still give one")
            : null;
    }
}
