using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>
/// Splits a table's rows into trajectories, by the series column and where time starts again, and those into pieces at
/// missing values.
/// </summary>
internal sealed class SeriesSplitter(RawTable table, ColumnRoles roles, double? dt, int? seriesLength)
{
    /// <summary>A group whose time falls in more than this share of its rows was written newest first.</summary>
    private const double ReversedShare = 0.75;

    /// <summary>A jump is this many times the largest change in the last <see cref="JumpWindow"/> steps.</summary>
    private const double JumpFactor = 4;
    private const int JumpWindow = 50;

    /// <summary>
    /// Where more than this share of the rows have the time of the one before, that is not for events.
    /// </summary>
    private const double MaxEventShare = 0.2;

    private readonly List<Series> _series = [];
    private readonly HashSet<Column> _incomplete = [];
    private readonly List<int> _rows = new(table.Rows);
    private readonly double _stride = roles.Counter is null ? 1 : TimeColumn.Stride(roles.Counter) ?? 1;
    private int _missing;
    private int _repeated;
    private int _isolated;
    private int _jumps;
    private int _events;
    private int _firstEvent;

    /// <summary>
    /// The last whole row of the trajectory that is being read, and the time from it to the piece in
    /// <see cref="_rows"/>.
    /// </summary>
    private int? _endOfLastPiece;
    private double _gapBefore;

    /// <summary>The rows that have been left out since then.</summary>
    private int _skipped;

    /// <summary>What orders the rows. A given step makes the time column a mere counter.</summary>
    private Column? Order => roles.Time ?? roles.Counter;

    private string IncompleteNames =>
        table.Columns.Where(_incomplete.Contains).Select(column => column.Name!.Quoted()).ToArray().Abbreviated();

    public List<Series> Split()
    {
        if (seriesLength is { } length)
        {
            if (table.Rows % length != 0)
            {
                throw table
                    .Error(
                        Invariant(
                            $"its {table.Rows} rows are not a whole number of runs of {length}. Check --series-length."
                        )
                    )
                    .NamingFlags();
            }

            table.SeriesStarts.UnionWith(Enumerable.Range(1, table.Rows / length - 1).Select(run => run * length));
        }

        foreach (IEnumerable<int> group in Groups())
        {
            bool isReversed = RunsBackwards(group);
            if (isReversed)
            {
                table.Warnings.Add("The time runs backwards, so the rows were read from the bottom up.");
            }

            foreach (int row in isReversed ? group.Reverse() : group)
            {
                AddRow(row);
            }

            EndTrajectory();
        }

        if (_events > MaxEventShare * table.Rows)
        {
            throw SameTimes();
        }

        WarnOfSharedTimes();
        Warn(_events, "rows have the time of the row before, as at an event, and each begins a new series.");

        Warn(_missing, $"rows have missing values, in {IncompleteNames}. They were left out, and split their series.");
        Warn(_repeated, "rows repeat the row before, and were left out.");
        Warn(_jumps, "rows follow an empty line or a comment with a jump in the state, and each begins a new series.");
        Warn(_isolated, "rows have no neighbour in time, and were left out.");
        return _series.Count > 0 && 2 * _isolated < table.Rows ? _series : throw NoSeries();
    }

    /// <summary>Rows of several bodies or runs are mixed, or else the clock is too coarse.</summary>
    private InputException SameTimes()
    {
        const string Cause = "this row has the same time as the one before, but other values.";
        bool Separates(Column column) =>
            column != Order
            && column != roles.Series
            && ColumnRoles.HoldsLabels(column)
            && TimeColumn.Steps(Order!, column).All(step => step != 0);
        string advice = table.Columns.Find(Separates)?.Name is { } name
            ? $"If the rows of one time are one state, give --by {ColumnRoles.AsFlagValue(name)}; if they are "
                + $"separate runs, give --series {ColumnRoles.AsFlagValue(name)}."
            : "If the time is too coarse, give --dt. If a column says which body or run a row is of, name it "
                + "with --by or --series.";
        return table.Error($"{Cause} {advice}", _firstEvent).NamingFlags();
    }

    /// <summary>Particles that were followed together may be independent, or one system.</summary>
    private void WarnOfSharedTimes()
    {
        if (Order is not { } order)
        {
            return;
        }

        // Their rows are either mixed, or one after another under a column of words.
        int again = Enumerable.Range(1, table.Rows - 1).FirstOrDefault(row => order.Values[row] == order.Values[0]);
        bool mayInteract = again == 1 || roles.Series?.Key.StartsWith("particle", StringComparison.Ordinal) == true;
        Column? labels = mayInteract
            ? roles.Series
            : table.Columns.Find(column =>
                column.Kind == ColumnKind.Text
                && column != roles.Series
                && column.Values[again] != column.Values[0]
                && ColumnRoles.HoldsLabels(column)
            );
        if (
            again > 0
            && labels is { Name: { } name }
            && labels.Values[again] != labels.Values[0]
            && (mayInteract || roles.Series is null)
        )
        {
            table.Warnings.Add(
                $"Each value of {name.Quoted()} was read as a separate series. If they act on one another, give "
                    + $"--by {ColumnRoles.AsFlagValue(name)}."
            );
        }
    }

    private InputException NoSeries()
    {
        if (_missing > _isolated)
        {
            const string Advice = "Leave out the columns with gaps, by naming the others with --state.";
            return table.Error($"nearly every row has a missing value, in {IncompleteNames}. {Advice}").NamingFlags();
        }

        const string Unordered = "the rows do not follow one another in time. Check --time and --series.";
        return table.Rows < 2 ? table.Error("it has only one row.") : table.Error(Unordered).NamingFlags();
    }

    private bool RunsBackwards(IEnumerable<int> rows) =>
        Order is { } order
        && rows.Zip(rows.Skip(1)).Count(pair => order.Values[pair.Second] < order.Values[pair.First])
            > ReversedShare * rows.Count();

    private IEnumerable<IEnumerable<int>> Groups()
    {
        if (roles.Series is not { } labels)
        {
            return [Enumerable.Range(0, table.Rows)];
        }

        // Spreadsheets often give the label in a series' first row alone.
        for (int row = 1; row < table.Rows; row++)
        {
            labels.Values[row] = double.IsNaN(labels.Values[row]) ? labels.Values[row - 1] : labels.Values[row];
        }

        return Enumerable.Range(0, table.Rows).GroupBy(row => labels.Values[row]);
    }

    private void AddRow(int row)
    {
        bool whole = Order is null || !double.IsNaN(Order.Values[row]);
        foreach (Column column in roles.State)
        {
            whole &= !double.IsNaN(column.Values[row]);
        }

        if (!whole && IsEventAlone(row))
        {
            return;
        }

        double step = whole && _rows.Count > 0 ? Step(_rows[^1], row) : 1;
        if (step == 0 && !table.SeriesStarts.Contains(row))
        {
            if (Repeats(row))
            {
                _repeated++;
                return;
            }

            _firstEvent = _events++ == 0 ? row : _firstEvent;
        }

        bool jumps = whole && Order is null && table.RowsAfterBlank.Contains(row) && Jumps(row);
        _jumps += jumps ? 1 : 0;
        if (step <= 0 || jumps || table.SeriesStarts.Contains(row))
        {
            EndTrajectory();
        }

        if (!whole)
        {
            EndPiece();
            _incomplete.UnionWith(
                roles.State.Append(Order).OfType<Column>().Where(column => double.IsNaN(column.Values[row]))
            );
            _missing++;
            _skipped++;
            return;
        }

        if (_rows.Count == 0)
        {
            _gapBefore = GapTo(row);
        }

        _rows.Add(row);
    }

    /// <summary>A row that only records an event is no gap in the state's samples.</summary>
    private bool IsEventAlone(int row) =>
        roles.Events.Any(column => !double.IsNaN(column.Values[row]))
        && roles.State.All(column => double.IsNaN(column.Values[row]));

    /// <summary>The time from the last piece to this row, or zero if the row begins another trajectory.</summary>
    private double GapTo(int row)
    {
        if (_endOfLastPiece is not { } end)
        {
            return 0;
        }

        // With nothing to order the rows, a row of missing values may be all that divides two runs.
        int steps = _skipped + 1;
        if (Order is null && JumpsFrom(_series[^1], row, steps))
        {
            return 0;
        }

        bool countsRows = dt is not null && (Order is null || roles.Time is not null);
        return Math.Max(0, Step(end, row) * (countsRows ? steps : 1));
    }

    private bool JumpsFrom(Series piece, int row, int steps)
    {
        bool JumpsIn(Column column, int index)
        {
            double[] recent = [.. piece.Column(index).TakeLast(JumpWindow + 1)];
            double largest = recent.Zip(recent.Skip(1), (before, after) => Math.Abs(after - before)).Max();
            return Math.Abs(column.Values[row] - recent[^1]) > JumpFactor * steps * largest;
        }

        return roles.State.Where(JumpsIn).Any();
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

    private void EndTrajectory()
    {
        EndPiece();
        _endOfLastPiece = null;
    }

    private void EndPiece()
    {
        if (_rows.Count > 1)
        {
            int n = roles.State.Length;
            var series = new Series(new double[_rows.Count * n], new double[_rows.Count - 1])
            {
                GapBefore = _gapBefore,
            };
            for (int at = 0; at < series.States.Length; at++)
            {
                series.States[at] = roles.State[at % n].Values[_rows[at / n]];
            }

            for (int step = 0; step < series.Steps; step++)
            {
                series.Intervals[step] = Step(_rows[step], _rows[step + 1]);
            }

            _series.Add(series);
            _endOfLastPiece = _rows[^1];
            _skipped = 0;
        }
        else
        {
            _isolated += _rows.Count;
            _skipped += _rows.Count;
        }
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
