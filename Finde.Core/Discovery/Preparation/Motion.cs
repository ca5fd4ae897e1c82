using Finde.Core.Data;
using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Preparation;

/// <summary>
/// How the series move: how fast, how often they come round, and which columns are positions. Lengths are in each
/// column's deviations.
/// </summary>
internal sealed class Motion
{
    /// <summary>
    /// A series that turns this often has come back on itself. One that does not is an arc, along which some function
    /// is always constant.
    /// </summary>
    private const double MinTurns = 2;

    /// <summary>Speeds are taken across enough rows for the move to be this many times the noise.</summary>
    private const double MinSignalToNoise = 10;

    /// <summary>A position's change follows its velocity at least this closely.</summary>
    private const double MinCorrelation = 0.9;

    /// <summary>
    /// Two passes along one curve lie this close together, beside their noise. It allows for the chord between two
    /// rows.
    /// </summary>
    private const double CurveWidth = 0.01;

    private const int MaxPoints = 3000;

    private const int MaxSeries = 30;

    /// <summary>
    /// Finding positions takes time in the square of the columns, and a wider state has too many terms in them anyway.
    /// </summary>
    private const int MaxColumnsWithPositions = 64;

    private readonly Trajectories _data;
    private readonly double[] _deviation;
    private readonly double _noise;

    /// <summary>For each column, how often it goes to and fro in the middle series.</summary>
    private readonly double[] _turns;

    /// <summary>The rows across which a move stands clear of the noise.</summary>
    private readonly int _lag = 1;

    public Motion(Trajectories data, double[] deviation, NoiseModel noise)
    {
        _data = data;
        _deviation = deviation;
        _noise = Spans.Norm([.. noise.Certain.Zip(deviation, (sigma, spread) => sigma / spread)]);
        int longest = data.Series.Max(series => series.Steps);
        while (2 * _lag <= longest / 8 && RootMeanSquareMove(_lag) < MinSignalToNoise * _noise)
        {
            _lag *= 2;
        }

        Speed =
            Math.Sqrt(Math.Max(0, Math.Pow(RootMeanSquareMove(_lag), 2) - 2 * _noise * _noise) / data.Dimension) / _lag;
        _turns =
        [
            .. Enumerable
                .Range(0, data.Dimension)
                .Select(column => data.Series.Take(MaxSeries).Select(series => TurnsOf(series, column)).Median()),
        ];
        Turns = _turns.UpperQuartile();
        RowsPerTurn = data.Series.Select(series => (double)series.Steps).Median() / Math.Max(Turns, 1);
        Positions =
        [
            .. Enumerable
                .Range(0, data.Dimension <= MaxColumnsWithPositions ? data.Dimension : 0)
                .Where(column =>
                    IsPosition(column, _lag) || (_noise > 0 && 32 * _lag < longest && IsPosition(column, 8 * _lag))
                ),
        ];
        IsOneCurve = HasFewStarts && (!IsRecurrent || Retraces());
        IsRowOfNeighbours = Neighbours.AreARow(data, deviation);
    }

    /// <summary>A typical column's change from one row to the next.</summary>
    public double Speed { get; }

    /// <summary>How often the middle series goes to and fro.</summary>
    public double Turns { get; }

    public int SeriesCount => _data.Series.Count;

    /// <summary>One or two series cannot show that a quantity takes other values from other starts.</summary>
    public bool HasFewStarts => SeriesCount < 3;

    /// <inheritdoc cref="Neighbours.AreARow"/>
    public bool IsRowOfNeighbours { get; }

    public double RowsPerTurn { get; }

    public bool IsRecurrent => Turns >= MinTurns;

    /// <summary>The columns whose rate of change is another column.</summary>
    public int[] Positions { get; }

    /// <summary>
    /// Whether all of the data is one or two arcs or closed orbits, of which any equation looks conserved.
    /// </summary>
    public bool IsOneCurve { get; }

    /// <summary>
    /// Whether a formula's own columns come back on themselves. Those of a slow body may not, while a fast one's do.
    /// </summary>
    public bool Recurs(IEnumerable<int> columns) =>
        IsRecurrent && columns.Any(column => column < _turns.Length && _turns[column] >= MinTurns);

    private double[] Scaled(Series series, int row) =>
        [.. _deviation.Select((spread, column) => series[row][column] / spread)];

    private double[] Move(Series series, int row, int lag) =>
        [.. Scaled(series, row + lag).Zip(Scaled(series, row), (after, before) => after - before)];

    private IEnumerable<(Series Series, int Row)> Sample(int lag)
    {
        int every = _data.Pairs / MaxPoints + 1;
        return _data.Series.SelectMany(series =>
            Enumerable
                .Range(0, Math.Max(0, series.Steps + 1 - lag))
                .Where(row => row % every == 0)
                .Select(row => (series, row))
        );
    }

    private double RootMeanSquareMove(int lag) =>
        Sample(lag).Select(at => Spans.Norm(Move(at.Series, at.Row, lag))).RootMeanSquare();

    /// <summary>
    /// Half the column's swings. A swing counts if it is large beside both the column's own spread and the noise.
    /// </summary>
    private double TurnsOf(Series series, int column)
    {
        const double MinSwingOverNoise = 8;
        double[] values = [.. series.Column(column).Select(value => value / _deviation[column])];
        double threshold = Math.Max(
            values.PopulationStandardDeviation(),
            MinSwingOverNoise * _noise / Math.Sqrt(_deviation.Length)
        );
        double low = values[0];
        double high = values[0];
        int direction = 0;
        int swings = 0;
        foreach (double value in values)
        {
            low = Math.Min(low, value);
            high = Math.Max(high, value);
            bool rises = direction <= 0 && value - low > threshold;
            if (rises || (direction >= 0 && high - value > threshold))
            {
                direction = rises ? 1 : -1;
                low = high = value;
                swings++;
            }
        }

        return swings / 2.0;
    }

    /// <param name="lag">A noisy column shows its velocity only across many rows.</param>
    private bool IsPosition(int column, int lag)
    {
        (Series Series, int Row)[] sample = [.. Sample(lag).Where((_, index) => index % lag == 0)];
        double[] moves = [.. sample.Select(at => at.Series[at.Row + lag][column] - at.Series[at.Row][column])];

        double Integral(Series series, int first, int other) =>
            Enumerable
                .Range(first, lag)
                .Sum(row => (series[row][other] + series[row + 1][other]) * series.Intervals[row]);

        bool IsItsRate(int other) =>
            Correlation.Pearson(moves, sample.Select(at => Integral(at.Series, at.Row, other))) > MinCorrelation;

        return Enumerable.Range(0, _deviation.Length).Any(other => other != column && IsItsRate(other));
    }

    /// <summary>Whether most states lie on the path of another turn, and move the same way.</summary>
    private bool Retraces()
    {
        const int Probes = 100;
        Series series = _data.Series.MaxBy(one => one.Steps)!;
        int rows = (int)Math.Min(series.Steps - _lag, 20_000);
        double[][] states = [.. Enumerable.Range(0, rows + 1).Select(row => Scaled(series, row))];

        bool IsRetraced(int row)
        {
            IEnumerable<int> others = Enumerable.Range(0, rows).Where(other => Math.Abs(other - row) > RowsPerTurn / 2);
            int nearest = others
                .DefaultIfEmpty(row)
                .MinBy(other => MathNet.Numerics.Distance.SSD(states[row], states[other]));
            double[] offset = [.. states[row].Zip(states[nearest], (x, y) => x - y)];
            double[] along = Move(series, nearest, _lag);
            double[] own = Move(series, row, _lag);
            double length = Spans.Norm(along);
            Spans.AddScaled(along, -Spans.Dot(offset, along) / (length * length), offset);
            double width = CurveWidth + 2 * _noise + length * length / 4;
            return Spans.Norm(offset) < width && Spans.Dot(along, own) > MinCorrelation * length * Spans.Norm(own);
        }

        return Enumerable.Range(0, Probes).Count(probe => IsRetraced(probe * rows / Probes)) > 0.75 * Probes;
    }
}
