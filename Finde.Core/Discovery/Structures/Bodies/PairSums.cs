using Finde.Core.Formulas;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Structures.Bodies;

/// <summary>
/// Σ weight·T(log r) over the pairs on each row, for each Chebyshev polynomial T. The sum of any smooth potential is a
/// combination of these, so the pairs are visited once however many potentials are tried.
/// </summary>
internal sealed class PairSums
{
    /// <summary>Enough for r⁻¹² to ten digits, where the distances span a factor of a thousand.</summary>
    public const int Degree = 48;

    /// <summary>Bodies on a line pass through one another. Nearer than this share of the farthest, they count as that near.</summary>
    private const double Nearest = 1e-5;

    /// <summary>Below this share of a distance, its noise biases no potential.</summary>
    private const double NegligibleNoise = 1e-5;

    private static readonly double[] Angles =
    [
        .. Enumerable.Range(0, Degree + 1).Select(node => Math.PI * (node + 0.5) / (Degree + 1)),
    ];

    private static readonly double[][] Cosines =
    [
        .. Enumerable.Range(1, Degree).Select(k => Array.ConvertAll(Angles, a => 2 * Math.Cos(k * a) / Angles.Length)),
    ];

    private readonly double _middle;
    private readonly double _halfWidth;

    public PairSums(BodyMotion motion, (Body First, Body Second, double Weight)[] pairs, ParallelOptions parallel)
    {
        // The range has room for the noise on either side.
        const double Margin = 0.1;
        double[] least = [.. motion.States.Select(u => pairs.Min(pair => Distance(u, pair.First, pair.Second)))];
        double most = motion.States.Max(u => pairs.Max(pair => Distance(u, pair.First, pair.Second)));
        double low = Math.Log(Math.Max(least.Min(), Nearest * most));
        _middle = (Math.Log(most) + low) / 2;
        _halfWidth = (Math.Log(most) - low) / 2 + Margin;
        Length = Math.Max(least.Median(), Nearest * most);
        Signals = [.. Cosines.Select(_ => new Signal(new double[motion.Rows], new double[motion.Rows]))];
        Parallel.For(0, motion.Rows, parallel, row => Sum(motion, pairs, row));
    }

    /// <summary>The typical distance of the nearest pair.</summary>
    public double Length { get; }

    public Signal[] Signals { get; }

    public static double Distance(double[] state, Body first, Body second)
    {
        double square = 0;
        for (int axis = 0; axis < first.Position.Length; axis++)
        {
            double difference = state[first.Position[axis]] - state[second.Position[axis]];
            square += difference * difference;
        }

        return Math.Sqrt(square);
    }

    /// <summary>The weights of the <see cref="Signals"/> that give a potential, less a constant.</summary>
    /// <param name="potential">Whose one variable is the squared distance.</param>
    public double[] Expand(Expression potential)
    {
        double[] values =
        [
            .. Angles.Select(a => potential.Value([Math.Exp(2 * (_middle + _halfWidth * Math.Cos(a)))])),
        ];
        return Array.ConvertAll(Cosines, cosines => Numerics.Spans.Dot(cosines, values));
    }

    private void Sum(BodyMotion motion, (Body First, Body Second, double Weight)[] pairs, int row)
    {
        double[] state = motion.States[row];
        var plain = new double[Degree];
        var shaken = new double[Degree];
        var bias = new double[Degree];
        foreach ((Body first, Body second, double weight) in pairs)
        {
            double distance = Distance(state, first, second);
            Add(distance, weight, plain);
            Add(Distance(motion.Shaken[row], first, second), weight, shaken);

            // Noise of size s raises the mean of a potential by s²·U″/2, which is this second difference.
            double blur = RadialNoise(state, first, second, motion.Noise) / distance;
            if (blur > NegligibleNoise * distance)
            {
                Add(distance + blur, weight / 2, bias);
                Add(distance - blur, weight / 2, bias);
                Add(distance, -weight, bias);
            }
        }

        for (int k = 0; k < Degree; k++)
        {
            Signals[k].Values[row] = plain[k] - bias[k];
            Signals[k].Noise[row] = shaken[k] - plain[k];
        }
    }

    /// <summary>The noise of a distance, times that distance.</summary>
    private static double RadialNoise(double[] state, Body first, Body second, double[] noise)
    {
        double variance = 0;
        for (int axis = 0; axis < first.Position.Length; axis++)
        {
            (int i, int j) = (first.Position[axis], second.Position[axis]);
            variance += (state[i] - state[j]) * (state[i] - state[j]) * (noise[i] * noise[i] + noise[j] * noise[j]);
        }

        return Math.Sqrt(variance);
    }

    private void Add(double distance, double weight, double[] sums)
    {
        double x = distance > 0 ? Math.Clamp((Math.Log(distance) - _middle) / _halfWidth, -1, 1) : -1;
        double before = weight;
        double current = weight * x;
        for (int k = 0; k < sums.Length; k++)
        {
            sums[k] += current;
            (before, current) = (current, 2 * x * current - before);
        }
    }
}
