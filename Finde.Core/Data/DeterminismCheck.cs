using Finde.Core.Numerics;

namespace Finde.Core.Data;

/// <summary>
/// Tests whether the state is complete: if the state decides its own rate, near neighbours move the same way.
/// </summary>
/// <param name="noiseShares">Each column's noise, as a share of its deviation.</param>
internal sealed class DeterminismCheck(Trajectories data, int[] columns, double[] deviation, double[] noiseShares)
{
    /// <summary>Every point is compared with every other, so their number is bounded.</summary>
    private const int MaxPoints = 1500;

    /// <summary>
    /// A move is taken across this many steps on either side, and counts if it is this many times the noise.
    /// </summary>
    private const int HalfWindow = 2;
    private const double MinSignalToNoise = 5;

    /// <summary>Neighbours lie within this mean squared distance, in deviations.</summary>
    private const double MaxSquaredDistance = 0.1;

    /// <summary>Theiler's window: states closer in time than this are neighbours for no other reason.</summary>
    private const int MinStepsApart = 10;

    /// <summary>Without velocities about half of the neighbours oppose each other, and with them almost none.</summary>
    private const double MaxOpposedShare = 0.2;
    private const int MinNeighbours = 20;

    private readonly int _stride = Math.Max(1, data.Pairs / MaxPoints);

    public bool Fails()
    {
        double medianNoise = columns.Select(i => noiseShares[i]).Order().ElementAt(columns.Length / 2);
        Point[] points = [.. Sample().Where(point => Spans.Norm(point.Move) > MinSignalToNoise * medianNoise)];
        int neighbours = 0;
        int opposed = 0;
        foreach (Point point in points)
        {
            if (Nearest(point, points) is { } nearest)
            {
                neighbours++;
                opposed += Spans.Dot(nearest.Move, point.Move) < 0 ? 1 : 0;
            }
        }

        return neighbours >= MinNeighbours && opposed > MaxOpposedShare * neighbours;
    }

    private IEnumerable<Point> Sample()
    {
        int seen = 0;
        foreach (Series series in data.Series)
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
        double[] state = [.. columns.Select(i => series[step][i] / deviation[i])];
        double[] move =
        [
            .. columns.Select(i => (series[step + HalfWindow][i] - series[step - HalfWindow][i]) / deviation[i]),
        ];
        return new Point(series, step, state, move);
    }

    private Point? Nearest(Point point, Point[] all)
    {
        int window = Math.Max(MinStepsApart, 2 * HalfWindow * _stride);
        double least = MaxSquaredDistance * columns.Length;
        Point? nearest = null;
        foreach (
            Point other in all.Where(other =>
                !ReferenceEquals(other.Series, point.Series) || Math.Abs(other.Step - point.Step) > window
            )
        )
        {
            double square = MathNet.Numerics.Distance.SSD(point.State, other.State);
            if (square < least)
            {
                least = square;
                nearest = other;
            }
        }

        return nearest;
    }

    private sealed record Point(Series Series, int Step, double[] State, double[] Move);
}
