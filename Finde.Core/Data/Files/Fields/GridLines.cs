using Finde.Core.Data.Files.Arrays;

namespace Finde.Core.Data.Files.Fields;

/// <summary>A sample of the lines along one axis of an array, and whether they look like those of a field.</summary>
internal sealed class GridLines
{
    private const int MaxLines = 400;

    /// <summary>A prime, so that the sample follows no axis.</summary>
    private const long SampleStride = 104_729;

    /// <summary>Neighbours in a field differ by less than this share of what any two points do, in the mean square.</summary>
    private const double MaxRoughness = 0.25;

    /// <summary>A kink or a jump where the ends meet is at least this many times as rough as the points beside it.</summary>
    private const double MinKink = 2.5;

    /// <summary>A kink below this share of the field's size is that of a pulse's tails, and harms nothing.</summary>
    private const double NegligibleKink = 1e-4;

    /// <summary>A third difference spans this many points.</summary>
    private const int Span = 4;

    private readonly double[][] _lines;
    private readonly int _length;

    public GridLines(NumericArray array, int axis)
    {
        _length = array.Shape[axis];
        int[] others = [.. array.Axes.Where(other => other != axis)];
        long count = others.Aggregate(1L, (product, other) => product * array.Shape[other]);

        double[] Line(int sample)
        {
            long index = count <= MaxLines ? sample : sample * SampleStride % count;
            long start = 0;
            foreach (int other in others)
            {
                start += index % array.Shape[other] * array.Strides[other];
                index /= array.Shape[other];
            }

            return
            [
                .. Enumerable
                    .Range(0, _length)
                    .Select(point => array.Values[start + (long)point * array.Strides[axis]]),
            ];
        }

        _lines =
        [
            .. Enumerable
                .Range(0, (int)Math.Min(count, MaxLines))
                .Select(Line)
                .Where(line => line.All(double.IsFinite)),
        ];
    }

    /// <summary>Whether neighbours move alike. What each point keeps from line to line is left out.</summary>
    public bool AreSmooth
    {
        get
        {
            double[] means =
            [
                .. Enumerable.Range(0, _length).Select(point => _lines.Sum(line => line[point]) / _lines.Length),
            ];
            double steps = 0;
            double spread = 0;
            foreach (double[] line in _lines)
            {
                double[] moves = [.. line.Zip(means, (value, mean) => value - mean)];
                double level = moves.Average();
                steps += moves.Zip(moves.Skip(1), (before, after) => Math.Pow(after - before, 2)).Average();
                spread += 2 * moves.Average(move => Math.Pow(move - level, 2));
            }

            return steps < MaxRoughness * spread;
        }
    }

    /// <summary>Whether the last point is the first again, as where both ends of a ring are saved.</summary>
    public bool RepeatFirstPoint => Closes(_length - 1) && 2 * Seam(_length - 1) < Seam(_length);

    /// <summary>Whether the two ends meet as smoothly as any other neighbours.</summary>
    public bool ArePeriodic => Closes(_length) || RepeatFirstPoint;

    private bool Closes(int points)
    {
        if (points < 2 * Span || _lines.Length == 0)
        {
            return false;
        }

        IEnumerable<int> beside = Enumerable.Range(0, Span).SelectMany(away => new[] { away, points - Span - away });
        double size = Math.Sqrt(_lines.Average(line => Math.Pow(line.Max() - line.Min(), 2)));
        return Seam(points) <= MinKink * beside.Max(first => Roughness(first, points)) + NegligibleKink * size;
    }

    private double Seam(int points) =>
        Enumerable.Range(points - Span + 1, Span - 1).Max(first => Roughness(first, points));

    /// <summary>The size of the third difference from this point on, round a ring of so many points.</summary>
    private double Roughness(int first, int points)
    {
        double Difference(double[] line) =>
            line[first] - 3 * line[(first + 1) % points] + 3 * line[(first + 2) % points] - line[(first + 3) % points];

        return Math.Sqrt(_lines.Average(line => Math.Pow(Difference(line), 2)));
    }
}
