using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>
/// Cuts a table's rows into series: by the series column, where time starts again, and at missing values.
/// </summary>
internal sealed class SeriesSplitter(RawTable table, ColumnRoles roles, double? dt)
{
    /// <summary>A group whose time falls in more than this share of its rows was written newest first.</summary>
    private const double ReversedShare = 0.75;

    /// <summary>A jump is this many times the largest change in the last <see cref="JumpWindow"/> steps.</summary>
    private const double JumpFactor = 4;
    private const int JumpWindow = 50;

    private readonly List<Series> _series = [];
    private readonly List<int> _rows = [];
    private readonly double _stride = roles.Counter is null ? 1 : TimeColumn.Stride(roles.Counter) ?? 1;
    private int _missing;
    private int _repeated;
    private int _isolated;
    private int _jumps;

    /// <summary>What orders the rows. A given step makes the time column a mere counter.</summary>
    private Column? Order => roles.Time ?? roles.Counter;

    public List<Series> Split()
    {
        if (roles.Time is null && dt is null)
        {
            const string Advice = "Name one with --time COLUMN, or give the time between rows with --dt STEP.";
            throw table.Error($"no column looks like the time. {Advice}").NamingFlags();
        }

        foreach (int[] group in Groups())
        {
            if (RunsBackwards(group))
            {
                Array.Reverse(group);
                table.Warnings.Add("The time runs backwards, so the rows were read from the bottom up.");
            }

            Array.ForEach(group, AddRow);
            EndSeries();
        }

        Warn(_missing, "rows have missing values. They were left out, and split their series.");
        Warn(_repeated, "rows repeat the row before, and were left out.");
        Warn(_jumps, "rows follow an empty line or a comment with a jump in the state, and each begins a new series.");
        Warn(_isolated, "rows have no neighbour in time, and were left out.");
        return _series.Count > 0 && 2 * _isolated < table.Rows ? _series : throw NoSeries();
    }

    private InputException NoSeries()
    {
        if (_missing > _isolated)
        {
            const string Advice = "Leave out the columns with gaps, by naming the others with --state.";
            return table.Error($"nearly every row has a missing value. {Advice}").NamingFlags();
        }

        const string Unordered = "the rows do not follow one another in time. Check --time and --series.";
        return table.Rows < 2 ? table.Error("it has only one row.") : table.Error(Unordered).NamingFlags();
    }

    private bool RunsBackwards(int[] rows) =>
        Order is { } order
        && rows.Zip(rows.Skip(1)).Count(pair => order.Values[pair.Second] < order.Values[pair.First])
            > ReversedShare * rows.Length;

    private IEnumerable<int[]> Groups()
    {
        if (roles.Series is not { } labels)
        {
            return
            [
                [.. Enumerable.Range(0, table.Rows)],
            ];
        }

        // Spreadsheets often give the label in a series' first row alone.
        for (int row = 1; row < table.Rows; row++)
        {
            labels.Values[row] = double.IsNaN(labels.Values[row]) ? labels.Values[row - 1] : labels.Values[row];
        }

        return Enumerable.Range(0, table.Rows).GroupBy(row => labels.Values[row]).Select(rows => rows.ToArray());
    }

    private void AddRow(int row)
    {
        bool whole = Order is null || !double.IsNaN(Order.Values[row]);
        foreach (Column column in roles.State)
        {
            whole &= !double.IsNaN(column.Values[row]);
        }

        double step = whole && _rows.Count > 0 ? Step(_rows[^1], row) : 1;
        if (step == 0 && !table.SeriesStarts.Contains(row))
        {
            if (!Repeats(row))
            {
                const string Advice =
                    "If rows of several series are mixed, name their column with --series; "
                    + "if the time is too coarse, give --dt.";
                throw table
                    .Error($"this row has the same time as the one before, but other values. {Advice}", row)
                    .NamingFlags();
            }

            _repeated++;
            return;
        }

        bool jumps = whole && Order is null && table.RowsAfterBlank.Contains(row) && Jumps(row);
        _jumps += jumps ? 1 : 0;
        if (!whole || step <= 0 || jumps || table.SeriesStarts.Contains(row))
        {
            EndSeries();
        }

        if (whole)
        {
            _rows.Add(row);
        }
        else
        {
            _missing++;
        }
    }

    /// <summary>
    /// Whether some column moves several times as far into this row as in any of the steps just before.
    /// </summary>
    private bool Jumps(int row)
    {
        int[] recent = [.. _rows.TakeLast(JumpWindow + 1)];

        bool JumpsIn(Column column)
        {
            double Change(int before, int after) => Math.Abs(column.Values[after] - column.Values[before]);

            return Change(recent[^1], row) > JumpFactor * recent.Zip(recent.Skip(1), Change).Max();
        }

        return recent.Length > 2 && roles.State.Any(JumpsIn);
    }

    private bool Repeats(int row) =>
        Array.TrueForAll(roles.State, column => column.Values[row] == column.Values[_rows[^1]]);

    /// <summary>The time between two rows. It is not positive where a series starts again.</summary>
    private double Step(int before, int after)
    {
        double change = Order is null ? 1 : Order.Values[after] - Order.Values[before];
        if (dt is not { } given)
        {
            return change;
        }

        if (roles.Time is null)
        {
            return change / _stride * given;
        }

        return change < 0 ? -1 : given;
    }

    private void EndSeries()
    {
        if (_rows.Count > 1)
        {
            int n = roles.State.Length;
            var series = new Series(new double[_rows.Count * n], new double[_rows.Count - 1]);
            for (int at = 0; at < series.States.Length; at++)
            {
                series.States[at] = roles.State[at % n].Values[_rows[at / n]];
            }

            for (int step = 0; step < series.Steps; step++)
            {
                series.Intervals[step] = Step(_rows[step], _rows[step + 1]);
            }

            _series.Add(series);
        }

        _isolated += _rows.Count == 1 ? 1 : 0;
        _rows.Clear();
    }

    private void Warn(int count, string rest)
    {
        if (count > 0)
        {
            table.Warnings.Add(Invariant($"{count} of {table.Rows} {rest}"));
        }
    }
}
