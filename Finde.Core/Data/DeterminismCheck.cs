using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Data;

/// <summary>
/// Tests whether the state is complete: if it decides its own rate, with the parameters and inputs, then near
/// neighbours move the same way.
/// </summary>
/// <param name="state">The columns whose moves are compared.</param>
/// <param name="noiseShares">Each column's noise, as a share of its deviation.</param>
internal sealed class DeterminismCheck(Measurements data, int[] state, double[] deviation, double[] noiseShares)
{
    /// <summary>Every point is compared with every other, so their number is bounded.</summary>
    private const int MaxPoints = 1500;

    /// <summary>
    /// A move is taken across this many steps on either side, and counts if it is this many times the noise.
    /// </summary>
    private const int HalfWindow = 2;
    private const double MinSignalToNoise = 5;

    /// <summary>A move below this share of the typical one is a solver's flutter about a state of rest.</summary>
    private const double MinMoveShare = 1e-3;

    /// <summary>
    /// A position passes a place about as fast in either direction. Speeds further apart than this are a stiff system's
    /// fast approach to a slow path.
    /// </summary>
    private const double MaxSpeedRatio = 30;

    /// <summary>Neighbours lie within this mean squared distance, in deviations.</summary>
    private const double MaxSquaredDistance = 0.1;

    /// <summary>Theiler's window: states closer in time than this are neighbours for no other reason.</summary>
    private const int MinStepsApart = 10;

    /// <summary>Without velocities about half of the neighbours oppose each other, and with them almost none.</summary>
    private const double MaxOpposedShare = 0.2;
    private const int MinNeighbours = 20;

    private readonly int _stride = Math.Max(1, data.Trajectories.Pairs / MaxPoints);
    private readonly int[] _conditions = [.. Enumerable.Range(0, data.Columns.Count).Except(data.State)];

    public bool Fails()
    {
        Point[] sample = [.. Sample()];
        double medianNoise = state.Select(i => noiseShares[i]).Order().ElementAt(state.Length / 2);
        double typicalMove = sample.Select(point => Spans.Norm(point.Move)).RootMeanSquare();
        double least = Math.Max(MinSignalToNoise * medianNoise, MinMoveShare * typicalMove);
        Point[] points = Array.FindAll(sample, point => Spans.Norm(point.Move) > least);
        int neighbours = 0;
        int opposed = 0;
        foreach (Point point in points)
        {
            if (Nearest(point, points) is { } nearest)
            {
                neighbours++;
                opposed += AreOpposed(point, nearest) ? 1 : 0;
            }
        }

        return neighbours >= MinNeighbours && opposed > MaxOpposedShare * neighbours;
    }

    private static bool AreOpposed(Point one, Point other) =>
        Spans.Dot(one.Move, other.Move) < 0 && Math.Abs(Math.Log(one.Speed / other.Speed)) < Math.Log(MaxSpeedRatio);

    private IEnumerable<Point> Sample()
    {
        int seen = 0;
        foreach (Series series in data.Trajectories.Series)
        {
            for (int step = HalfWindow; step + HalfWindow <= series.Steps; step++)
            {
                if (seen++ % _stride == 0)
                {
                    yield return PointAt(series, step);
                }
            }
        }
    }

    private Point PointAt(Series series, int step)
    {
        (int first, int last) = (step - HalfWindow, step + HalfWindow);

        // An input may change in every step, and the move answers to all of those values.
        double Mean(int column) => Enumerable.Range(first, last - first).Average(at => series[at][column]);

        double[] place =
        [
            .. state.Select(i => series[step][i] / deviation[i]),
            .. _conditions.Select(i => Mean(i) / deviation[i]),
        ];
        double[] move = [.. state.Select(i => (series[last][i] - series[first][i]) / deviation[i])];
        return new Point(series, step, place, move, Spans.Norm(move) / series.Intervals[first..last].Sum());
    }

    private Point? Nearest(Point point, Point[] all)
    {
        int window = Math.Max(MinStepsApart, 2 * HalfWindow * _stride);
        double least = MaxSquaredDistance * point.Place.Length;
        Point? nearest = null;
        foreach (
            Point other in all.Where(other =>
                !ReferenceEquals(other.Series, point.Series) || Math.Abs(other.Step - point.Step) > window
            )
        )
        {
            double square = MathNet.Numerics.Distance.SSD(point.Place, other.Place);
            if (square < least)
            {
                least = square;
                nearest = other;
            }
        }

        return nearest;
    }

    private sealed record Point(Series Series, int Step, double[] Place, double[] Move, double Speed);
}
