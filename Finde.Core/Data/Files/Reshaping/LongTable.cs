using System.Text.RegularExpressions;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files.Reshaping;

/// <summary>
/// A table with a row for each body or variable at each time, as N-body codes and R write. The rows of one time become
/// one state.
/// </summary>
internal sealed partial class LongTable
{
    /// <summary>A time that turns back in more than this share of its steps is not that of runs in turn.</summary>
    private const double MaxRestartShare = 0.35;

    private readonly RawTable _table;
    private readonly Column[] _by;

    /// <summary>For each row, the number of its body.</summary>
    private readonly Column _bodies = new(ColumnKind.Number);

    private readonly List<string> _names = [];

    private LongTable(RawTable table, Column[] by)
    {
        (_table, _by) = (table, by);
        Dictionary<string, int> numbers = [];
        for (int row = 0; row < table.Rows && _names.Count <= ReadLimits.MaxColumns; row++)
        {
            string name = string.Join('_', by.Select(column => column.Print(column.Values[row])));
            if (numbers.TryAdd(name, numbers.Count))
            {
                _names.Add(name.Printable());
            }

            _bodies.Values.Add(numbers[name]);
        }
    }

    /// <summary>The table in its wide form, or as it is if it is not a long one.</summary>
    public static RawTable Widen(RawTable table, ReadOptions options)
    {
        Column[] by = options.By is null ? FindLabels(table, options) : ColumnRoles.Chosen(table, options.By, "--by");
        if (by.Length == 0)
        {
            return table;
        }

        var rows = new LongTable(table, by);
        if (options.By is not null)
        {
            const string Cause = "--by needs a column of times or steps, unless the rows take turns in one order.";
            return rows.Pivot(options) ?? throw table.Error($"{Cause} Name it with --time.").NamingFlags();
        }

        return
            rows._names.Count is > 1 and <= ReadLimits.MaxColumns
            && rows.Pivot(options) is { } wide
            && rows.IsFilledBy(wide)
            ? rows.Announced(wide)
            : table;
    }

    /// <summary>
    /// Columns whose names say that they hold bodies or variables, or the words beside a lone column of values.
    /// </summary>
    private static Column[] FindLabels(RawTable table, ReadOptions options)
    {
        Column? series = options.Series is null ? null : ColumnRoles.Find(table, options.Series, "--series");
        bool hasValueColumn = table.Columns.Exists(IsValueColumn);
        bool IsLabel(Column column) =>
            LabelName().IsMatch(column.Key)
            || (
                hasValueColumn
                && column.Kind == ColumnKind.Text
                && !ColumnRoles.HasSeriesName(column)
                && !column.Key.StartsWith("unit", StringComparison.Ordinal)
            );
        return
        [
            .. table.Columns.Where(column =>
                column != series
                && IsLabel(column)
                && ColumnRoles.HoldsLabels(column)
                && column.Values.Distinct().Skip(1).Any()
            ),
        ];
    }

    private static bool IsValueColumn(Column column) => column.Key is "value" or "values" or "val";

    /// <summary>
    /// Labels that merely change along one series, or series that share no times, leave most of the wide table empty.
    /// </summary>
    private bool IsFilledBy(RawTable wide) =>
        2L * _table.Rows > (long)wide.Rows * _names.Count && wide.Rows < _table.Rows;

    private RawTable Announced(RawTable wide)
    {
        string name = _by[0].Name!;
        wide.Warnings.Add(
            $"The rows of each time were joined into one state, by {name.Quoted()}. If those are separate runs, "
                + $"give --series {ColumnRoles.AsFlagValue(name)}."
        );
        return wide;
    }

    /// <summary>Null if neither a column nor the order of the rows gives the time.</summary>
    private RawTable? Pivot(ReadOptions options)
    {
        if (_names.Count > ReadLimits.MaxColumns)
        {
            throw TooWide();
        }

        Column[] others = [.. _table.Columns.Except(_by)];
        Column? time = options.Time is not null
            ? ColumnRoles.Find(_table, options.Time, "--time")
            : TimeColumn.Find(others, _bodies, dt: null)
                ?? Array.Find(others, column =>
                    (ColumnRoles.HasCounterName(column) || FrameName().IsMatch(column.Key))
                    && TimeColumn.IsRegular(column, _bodies)
                )
                ?? TurnNumbers();
        if (time is null)
        {
            return null;
        }

        if (options.Series is null && !Array.Exists(others, ColumnRoles.HasSeriesName) && IsShuffled(time))
        {
            throw _table.Error(Timing.Unsorted(time));
        }

        if (options.By is not null && IsPolled(time))
        {
            ShareTimes(time);
        }

        Column? series = options.Series is not null
            ? ColumnRoles.Find(_table, options.Series, "--series")
            : Array.Find(others, column =>
                ColumnRoles.HasSeriesName(column) && ColumnRoles.HoldsLabels(column) && !FollowsBodies(column)
            );
        int[][] moments = Moments(time, series);
        int[] firstRows = [.. moments.Select(rows => rows.First(row => row >= 0))];
        bool IsShared(Column column) =>
            column == time
            || column == series
            || moments.All(rows => rows.Where(row => row >= 0).DistinctBy(row => column.Values[row]).Count() == 1);
        bool IsRowNumber(Column column) =>
            (column.Name is null || ColumnRoles.HasCounterName(column)) && TimeColumn.Stride(column) == 1;
        Column[] shared = Array.FindAll(others, IsShared);
        Column[] values =
        [
            .. others
                .Except(shared)
                .Where(column =>
                    column.Kind == ColumnKind.Number
                    && !IsRowNumber(column)
                    && !(ColumnRoles.HasSeriesName(column) && FollowsBodies(column))
                ),
        ];
        if (
            (long)values.Length * _names.Count > ReadLimits.MaxColumns
            || (long)values.Length * _names.Count * moments.Length > ReadLimits.MaxValues
        )
        {
            return options.By is null ? null : throw TooWide();
        }

        Column Of(int body, Column column)
        {
            string name = column.Name ?? Invariant($"x{_table.Columns.IndexOf(column) + 1}");
            name =
                values.Length == 1 && IsValueColumn(column) ? _names[body] : ColumnNames.WithSuffix(name, _names[body]);
            return Column.Of(
                ColumnKind.Number,
                name,
                moments.Select(rows => rows[body] < 0 ? double.NaN : column.Values[rows[body]])
            );
        }

        IEnumerable<Column> perBody =
            from body in Enumerable.Range(0, _names.Count)
            from column in values
            select Of(body, column);
        return _table.Derive(
            [.. shared.Select(column => column.Select(firstRows, column.Name)), .. perBody],
            firstRows
        );
    }

    /// <summary>Each row's turn, if every turn has each body once and in one order. It is no column of the wide table.</summary>
    private Column? TurnNumbers() =>
        Turns.Period(_bodies) == _names.Count
            ? Column.Of(
                ColumnKind.Number,
                null,
                Enumerable.Range(0, _table.Rows).Select(row => (double)(row / _names.Count))
            )
            : null;

    private bool IsShuffled(Column time)
    {
        double[] steps = TimeColumn.Steps(time, _bodies);
        return Math.Min(steps.Count(step => step > 0), steps.Count(step => step < 0)) > MaxRestartShare * steps.Length;
    }

    /// <summary>Whether the bodies take turns, each at a time of its own.</summary>
    private bool IsPolled(Column time) =>
        _names.Count > 1
        && Turns.Period(_bodies) == _names.Count
        && TimeColumn.Steps(time, null).All(step => step != 0);

    private void ShareTimes(Column time)
    {
        for (int row = 0; row < _table.Rows; row++)
        {
            time.Values[row] = time.Values[row - row % _names.Count];
        }

        _table.Warnings.Add("The rows of one turn differ in time. Each turn was given the time of its first row.");
    }

    private bool FollowsBodies(Column column) => column.Values.Zip(_bodies.Values).Distinct().Count() == _names.Count;

    /// <summary>
    /// For each moment in order, each body's row, or −1. A body whose time starts again begins another run.
    /// </summary>
    private int[][] Moments(Column time, Column? series)
    {
        Dictionary<double, int> seriesOrder = [];
        Dictionary<(int Series, int Body), (int Run, double Time)> latest = [];
        Dictionary<(int Series, int Run, double Time), int[]> moments = [];
        int direction = TimeColumn.Steps(time, _bodies).Sum(Math.Sign) < 0 ? -1 : 1;
        for (int row = 0; row < _table.Rows; row++)
        {
            double now = time.Values[row];
            if (double.IsNaN(now))
            {
                continue;
            }

            double label = series?.Values[row] ?? 0;
            seriesOrder.TryAdd(label, seriesOrder.Count);
            (int Series, int Body) track = (seriesOrder[label], (int)_bodies.Values[row]);
            int run = latest.TryGetValue(track, out var before)
                ? before.Run + (direction * (now - before.Time) > 0 ? 0 : 1)
                : 0;
            latest[track] = (run, now);
            if (!moments.TryGetValue((track.Series, run, now), out int[]? rows))
            {
                rows = moments[(track.Series, run, now)] = [.. Enumerable.Repeat(-1, _names.Count)];
            }

            rows[track.Body] = row;
            if ((long)moments.Count * _names.Count > ReadLimits.MaxValues)
            {
                throw TooWide();
            }
        }

        return [.. moments.OrderBy(moment => moment.Key).Select(moment => moment.Value)];
    }

    private InputException TooWide() =>
        _table
            .Error(
                Invariant($"as one state, the rows of each time would pass the limit of {ReadLimits.MaxColumns} ")
                    + Invariant($"columns or that on numbers. ")
                    + "For separate series, name the column with --series."
            )
            .NamingFlags();

    [GeneratedRegex(
        @"^(body|planet|atom|object|agent|node|marker|keypoint|bodypart|joint|oscillator|bob|name|variable|var|measure|quantity|key|channel|sensor|signal|component|compartment|species|state)([ _.-]?(id|no|nr|number|index|name))?$"
    )]
    private static partial Regex LabelName();

    [GeneratedRegex(@"^(frame|step|tick|snapshot)[ _.-]?(id|no|nr|num|number|idx|index|#)?$")]
    private static partial Regex FrameName();
}
