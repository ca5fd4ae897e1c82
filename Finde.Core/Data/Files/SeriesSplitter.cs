using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>Splits a table's rows into trajectories, and those into pieces at missing values.</summary>
internal sealed class SeriesSplitter(RawTable table, ColumnRoles roles)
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

    private readonly Column? _order = roles.Timing.Order;
    private readonly Choice<Column>[] _parameters = roles.Series is null ? StackedRuns.Parameters(roles) : [];
    private readonly List<Series> _series = [];
    private readonly HashSet<Column> _incomplete = [];
    private readonly List<int> _events = [];

    /// <summary>The whole rows of the piece that is being read.</summary>
    private readonly List<int> _rows = [];

    /// <inheritdoc cref="Series.GapBefore"/>
    private double _gapBefore;

    /// <summary>The rows with missing values since the last whole one.</summary>
    private int _skipped;
    private int _missing;
    private int _repeated;
    private int _isolated;
    private int _jumps;

    private string IncompleteNames =>
        table.Columns.Where(_incomplete.Contains).Select(column => column.Name!.Quoted()).ToArray().Abbreviated();

    public List<Series> Split(ReadOptions options)
    {
        StackedRuns.Mark(table, options);
        foreach (IEnumerable<int> group in Groups())
        {
            bool isReversed = RunsBackwards(group);
            table.Warnings.AddRange(isReversed ? ["The time runs backwards, so the rows were read bottom up."] : []);
            foreach (int row in isReversed ? group.Reverse() : group)
            {
                if (table.SeriesStarts.Contains(isReversed ? row + 1 : row))
                {
                    string source = options.SeriesLength is null ? "the file divides them" : "--series-length gives it";
                    EndTrajectory("position", source);
                }

                AddRow(row);
            }

            EndPiece(gapAfter: 0);
        }

        if (_events.Count > MaxEventShare * table.Rows)
        {
            const string Cause = "this row has the same time as the one before, but other values.";
            throw table.Error($"{Cause} {MixedRows.AdviceOnSameTimes(table, roles)}", _events[0]);
        }

        bool mayBeStacked = _series.Count == 1 && options.SeriesLength is null;
        string?[] doubts = [MixedRows.Warning(table, roles), mayBeStacked ? StackedRuns.Warning(table, roles) : null];
        table.Warnings.AddRange(doubts.OfType<string>());
        Warn(_events.Count, "rows have the time of the row before, as at an event, and each begins a new series.");
        Warn(_missing, $"rows have missing values, in {IncompleteNames}. They were left out, and split their series.");
        Warn(_repeated, "rows repeat the row before, and were left out.");
        Warn(_jumps, "rows follow an empty line or a comment with a jump in the state, and each begins a new series.");
        Warn(_isolated, "rows have no neighbour in time, and were left out.");
        return _series.Count > 0 && 2 * _isolated < table.Rows ? _series : throw NoSeries();
    }

    private InputException NoSeries()
    {
        const string Advice = "Leave out the columns with gaps, by naming the others with --state.";
        return table.Error(
            _missing > _isolated ? $"nearly every row has a missing value, in {IncompleteNames}. {Advice}"
            : table.Rows < 2 ? "it has only one row."
            : "the rows do not follow one another in time. Check --time and --series."
        );
    }

    private bool RunsBackwards(IEnumerable<int> rows) =>
        _order is not null
        && rows.Zip(rows.Skip(1), _order.Change).Count(step => step < 0) > ReversedShare * rows.Count();

    private IEnumerable<IEnumerable<int>> Groups()
    {
        if (roles.Series is not var (labels, evidence))
        {
            return [Enumerable.Range(0, table.Rows)];
        }

        labels.FillDown();
        table.Explain(Guess.Series, $"by {labels.Name}", evidence);
        return Enumerable.Range(0, table.Rows).GroupBy(row => labels.Values[row]);
    }

    private void AddRow(int row)
    {
        bool isWhole = _order is null || !double.IsNaN(_order.Values[row]);
        foreach (Column column in roles.State)
        {
            isWhole &= !double.IsNaN(column.Values[row]);
        }

        if (!isWhole)
        {
            Skip(row);
        }
        else if (_rows is [.., var last] && roles.Timing.Step(last, row) == 0 && HaveOneState(last, row))
        {
            _repeated++;
        }
        else
        {
            BreakBefore(row);
            _rows.Add(row);
            _skipped = 0;
        }
    }

    private void Skip(int row)
    {
        bool IsMissing(Column column) => double.IsNaN(column.Values[row]);

        // A row that only records an event is no gap in the state's samples.
        if (roles.Events.All(IsMissing) || !roles.State.All(IsMissing))
        {
            _incomplete.UnionWith(roles.State.Append(_order).OfType<Column>().Where(IsMissing));
            _missing++;
            _skipped++;
        }
    }

    /// <summary>Ends the trajectory, or only the piece, if this whole row does not go on with it.</summary>
    private void BreakBefore(int row)
    {
        if (_rows is not [.., var last])
        {
            return;
        }

        double step = roles.Timing.Step(last, row, rows: _skipped + 1);
        bool followsBlank = table.RowsAfterBlank.Contains(row);
        if (step < 0)
        {
            EndTrajectory("restarts", $"{_order!.Name} starts again");
        }
        else if (step == 0)
        {
            _events.Add(row);
            EndTrajectory("events", "two rows have one time");
        }
        else if (_parameters.FirstOrDefault(one => one.Value.Change(last, row) != 0) is var (parameter, evidence))
        {
            EndTrajectory(parameter.Name!, evidence);
        }
        else if (_order is null && (followsBlank || _skipped > 0) && Jumps(row))
        {
            _jumps += followsBlank ? 1 : 0;
            EndTrajectory("jumps", "the state jumps across an empty line, a comment or missing values");
        }
        else if (_skipped > 0)
        {
            EndPiece(gapAfter: step);
        }
    }

    private bool HaveOneState(int row, int other) => roles.State.All(column => column.Change(row, other) == 0);

    /// <summary>
    /// Whether some column moves several times as fast into this row as in any of the steps just before.
    /// </summary>
    private bool Jumps(int row)
    {
        int[] recent = [.. _rows.TakeLast(JumpWindow + 1)];
        double Largest(Column column) => recent.Zip(recent.Skip(1), column.Change).Max(Math.Abs);
        double Pace(Column column) => Math.Abs(column.Change(recent[^1], row)) / (_skipped + 1);

        return recent.Length > (_skipped > 0 ? 1 : 2)
            && roles.State.Except(roles.Inputs).Any(one => Pace(one) > JumpFactor * Largest(one));
    }

    private void EndTrajectory(string cause, string evidence)
    {
        table.Explain(Guess.Series, $"by {cause}", evidence);
        EndPiece(gapAfter: 0);
    }

    /// <param name="gapAfter">The time to the next piece, or zero if the trajectory ends.</param>
    private void EndPiece(double gapAfter)
    {
        if (_rows.Count > 1)
        {
            int n = roles.State.Length;
            var states = new double[_rows.Count * n];
            for (int at = 0; at < states.Length; at++)
            {
                states[at] = roles.State[at % n].Values[_rows[at / n]];
            }

            double[] intervals = [.. _rows.Skip(1).Select((row, step) => roles.Timing.Step(_rows[step], row))];
            _series.Add(new Series(states, intervals) { GapBefore = _gapBefore });
            _gapBefore = gapAfter;
        }
        else
        {
            // A lone row is left out, and the gaps on either side of it are one.
            _isolated += _rows.Count;
            _gapBefore = _gapBefore > 0 && gapAfter > 0 ? _gapBefore + gapAfter : 0;
        }

        _rows.Clear();
    }

    private void Warn(int count, string rest) =>
        table.Warnings.AddRange(count > 0 ? [Invariant($"{count} of {table.Rows} {rest}")] : []);
}
