using System.Text.RegularExpressions;
using Finde.Core.Text;

namespace Finde.Core.Data.Files.Reshaping;

/// <summary>
/// A table with a row for each body or variable at each time, as N-body codes and R write. The rows of one time become
/// one state.
/// </summary>
/// <param name="bodies">Each row's body.</param>
/// <param name="conditions">The parameters and inputs, which are neither times nor counters.</param>
internal sealed partial class LongTable(RawTable table, Column bodies, Column[] conditions, ReadOptions options)
{
    /// <summary>
    /// A time that stalls or turns back in more than this share of its steps is not that of runs in turn.
    /// </summary>
    private const double MaxRestartShare = 0.35;

    private const string TooWide = "That is with the rows of each time as one state. For separate runs, use --series.";

    private int Count => bodies.Labels.Count;

    /// <summary>The table in its wide form, or as it is if it is not a long one.</summary>
    public static RawTable Widen(RawTable table, ReadOptions options)
    {
        string[] named = [.. ColumnLookup.Items(options.Parameters), .. ColumnLookup.Items(options.Inputs)];
        Column[] conditions = [.. named.SelectMany(table.Named)];
        if (Choose(table, [.. table.Columns.Except(conditions)], options) is not var (by, evidence))
        {
            return table;
        }

        Array.ForEach(by, labels => labels.FillDown());
        Column bodies = Column.Join(by);
        if (new LongTable(table, bodies, conditions, options).Pivot([.. table.Columns.Except(by)]) is not { } wide)
        {
            const string Cause = "--by needs a time that rises for each body, or rows that take turns.";
            const string Advice =
                "Sort the rows, or name the time with --time, or further labels with --by or --series.";
            return options.By is null ? table : throw table.Error($"{Cause} {Advice}");
        }

        string notice = $"The rows of each time were joined into one state, by {by[0].Name?.Quoted()}.";
        wide.Warnings.AddRange(options.By is null ? [$"{notice} {MixedRows.AsRuns(table, by[0])}"] : []);
        wide.Explain(Guess.LongTable, $"joined by {bodies.Name}", evidence);
        return wide;
    }

    /// <summary>
    /// The columns whose names say that they hold bodies or variables, or the words beside a column of values.
    /// </summary>
    private static Choice<Column[]>? Choose(RawTable table, Column[] free, ReadOptions options)
    {
        if (options.By is not null)
        {
            Column[] named = table.FindAll(options.By, "--by");
            static int Labels(Column column) => column.Values.Take(ColumnShapes.SampleRows).Distinct().Count();

            Array.ForEach(named, column => ReadLimits.CheckColumns(table.Origin, Labels(column), TooWide));
            return named.Length > 0 ? named.Because("--by names it") : null;
        }

        bool hasValueColumn = free.Any(IsValueColumn);
        bool NamesValues(Column column) =>
            hasValueColumn
            && column.Kind == ColumnKind.Text
            && !SeriesColumn.HasName(column)
            && !column.Key.StartsWith("unit", StringComparison.Ordinal);
        Column[] labels =
        [
            .. free.Except(options.Series is null ? [] : table.Named(options.Series))
                .Where(column => LabelName().IsMatch(column.Key) || NamesValues(column))
                .Where(column => column.HoldsLabels() && column.Changes().Any()),
        ];
        string evidence = hasValueColumn ? "it labels a column of values" : "its name says that it holds bodies";
        return labels.Length > 0 ? labels.Because(evidence) : null;
    }

    private static bool IsValueColumn(Column column) => column.Key is "value" or "values" or "val";

    /// <summary>Null if nothing gives the time, or if the labels were a guess that does not bear out.</summary>
    private RawTable? Pivot(Column[] others)
    {
        Column[] free = [.. others.Except(conditions)];
        Column? series = SeriesColumn.Named(table, free.Where(column => !FollowsBodies(column)), options)?.Value;
        series?.FillDown();
        Column tracks = series is null ? bodies : Column.Join([series, bodies]);
        Column? time = TimeColumn.Choose(table, free, tracks, options)?.Value
            ?? Array.Find(free, column => TimeColumn.HasCounterName(column) && column.EvenStep(tracks) is not null)
            ?? RowNumbers()
            ?? TimeColumn.Find(free, tracks, dt: null)?.Value;
        if (time is null || time.Stalls(tracks) > MaxRestartShare * time.Steps(tracks).Length)
        {
            return null;
        }

        if (options.By is not null && Count > 1 && TakeTurns() && time.Steps().All(step => step != 0))
        {
            ShareTimes(time);
        }

        int[][] moments = Moments(time, series, tracks);
        bool IsShared(Column column) =>
            moments.All(rows => rows.All(row => column.Values[row].Equals(column.Values[rows[0]])));
        Column[] shared = Array.FindAll(others, IsShared);
        Column[] values = [.. others.Except(shared).Where(column => conditions.Contains(column) || IsMeasured(column))];

        // Labels that merely change along one series, or series that share no times, leave most of the wide table empty.
        long width = (long)values.Length * Count;
        bool isFilled = 2L * table.Rows > (long)moments.Length * Count && moments.Length < table.Rows;
        if (options.By is null && (!isFilled || width > ReadLimits.MaxColumns))
        {
            return null;
        }

        ReadLimits.CheckColumns(table.Origin, width, TooWide);
        new ReadLimits().AddValues(table.Origin, width * moments.Length);
        int[] firstRows = Array.ConvertAll(moments, rows => rows[0]);
        Column[][] spread = Array.ConvertAll(values, column => Spread(column, moments, isAlone: values.Length == 1));
        IEnumerable<Column> byBody = Enumerable.Range(0, Count).SelectMany(body => spread.Select(own => own[body]));
        return table.Derive([.. shared.Select(column => column.Select(firstRows)), .. byBody], firstRows);
    }

    /// <summary>Neither words, nor the rows' numbers, nor the bodies'.</summary>
    private bool IsMeasured(Column column) =>
        column.Kind == ColumnKind.Number
        && !((column.Name is null || TimeColumn.HasCounterName(column)) && column.Stride() == 1)
        && !(SeriesColumn.HasName(column) && FollowsBodies(column));

    private bool FollowsBodies(Column column) => !column.Values.Zip(bodies.Values).Distinct().Skip(Count).Any();

    /// <summary>Whether each turn has each body once.</summary>
    private bool TakeTurns() => bodies.Values.Chunk(Count).All(turn => turn.Distinct().Count() == turn.Length);

    /// <summary>With no time, each body's nth row belongs to the nth moment, if no row can have been lost.</summary>
    private Column? RowNumbers()
    {
        int block = table.Rows / Count;
        IEnumerable<int> borders = Enumerable.Range(1, Count).Select(body => body * block);
        var seen = new double[Count];
        return TakeTurns() || (options.By is not null && bodies.Changes().Append(table.Rows).SequenceEqual(borders))
            ? Column.Of(ColumnKind.Number, null, bodies.Values.Select(body => seen[(int)body]++))
            : null;
    }

    /// <summary>For bodies that are polled in turn, each at a time of its own.</summary>
    private void ShareTimes(Column time)
    {
        for (int row = 0; row < table.Rows; row++)
        {
            time.Values[row] = time.Values[row - row % Count];
        }

        table.Warnings.Add("The rows of one turn differ in time. Each turn was given the time of its first row.");
    }

    /// <summary>The rows of each moment, in order. A body whose time starts again begins another run.</summary>
    private int[][] Moments(Column time, Column? series, Column tracks)
    {
        Column? numbered = series is null ? null : Column.Join([series]);
        int direction = time.Steps(tracks).Sum(Math.Sign) < 0 ? -1 : 1;
        var latest = new (int Run, double Time)[tracks.Labels.Count];
        (double Series, int Run, double Time) Moment(int row)
        {
            ref (int Run, double Time) track = ref latest[(int)tracks.Values[row]];
            bool goesOn = track.Run > 0 && direction * (time.Values[row] - track.Time) > 0;
            track = (track.Run + (goesOn ? 0 : 1), time.Values[row]);
            return (numbered?.Values[row] ?? 0, track.Run, track.Time);
        }

        IEnumerable<int> timed = Enumerable.Range(0, table.Rows).Where(row => !double.IsNaN(time.Values[row]));
        return [.. timed.GroupBy(Moment).OrderBy(moment => moment.Key).Select(moment => moment.ToArray())];
    }

    /// <summary>A column for each body.</summary>
    private Column[] Spread(Column column, int[][] moments, bool isAlone)
    {
        string quantity = table.NameOf(column);
        Column Empty(string body)
        {
            string name = isAlone && IsValueColumn(column) ? body : ColumnNames.WithSuffix(quantity, body);
            Column own = Column.Of(ColumnKind.Number, name.Printable(), moments.Select(_ => double.NaN));
            own.Quantity = quantity;
            return own;
        }

        Column[] columns = [.. bodies.Labels.Select(Empty)];
        foreach ((int moment, int[] rows) in moments.Index())
        {
            Array.ForEach(rows, row => columns[(int)bodies.Values[row]].Values[moment] = column.Values[row]);
        }

        return columns;
    }

    [GeneratedRegex(
        @"^(body|planet|atom|object|agent|node|marker|keypoint|bodypart|joint|oscillator|bob|name|variable|var|measure|quantity|key|channel|sensor|signal|component|compartment|species|state)([ _.-]?(id|no|nr|number|index|name))?$"
    )]
    private static partial Regex LabelName();
}
