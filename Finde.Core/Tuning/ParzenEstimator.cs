using Finde.Core.Numerics;
using MathNet.Numerics.Distributions;

namespace Finde.Core.Tuning;

/// <summary>
/// A density on the unit cube: a uniform prior, and around each point a product of kernels, so that it can follow
/// settings that act together. An ordered dimension has a truncated normal kernel, and a categorical one Aitchison and
/// Aitken's.
/// </summary>
internal sealed class ParzenEstimator
{
    private readonly Dimension[] _space;
    private readonly double[][] _centres;
    private readonly double[] _bandwidths;

    /// <summary>Of each centre, and last of the prior. They sum to 1.</summary>
    private readonly double[] _weights;

    /// <summary>For each centre, the share of its normal kernels that lies inside the cube.</summary>
    private readonly double[] _masses;

    /// <param name="weights">Of the centres. The prior has their mean.</param>
    /// <param name="bandwidths">
    /// A standard deviation, or for a categorical dimension the chance of drawing anew.
    /// </param>
    public ParzenEstimator(Dimension[] space, double[][] centres, double[] weights, double[] bandwidths)
    {
        _space = space;
        _centres = centres;
        _bandwidths = bandwidths;
        double[] all = [.. weights, weights.DefaultIfEmpty(1).Average()];
        double total = all.Sum();
        _weights = [.. all.Select(weight => weight / total)];
        _masses = [.. centres.Select(Mass)];
    }

    public double[] Draw(ref SeededRandom random)
    {
        int component = 0;
        for (
            double left = random.Uniform(0, 1);
            component < _centres.Length && left >= _weights[component];
            component++
        )
        {
            left -= _weights[component];
        }

        var point = new double[_space.Length];
        for (int d = 0; d < point.Length; d++)
        {
            bool isPrior = component == _centres.Length;
            point[d] = isPrior ? random.Uniform(0, 1) : DrawNear(_centres[component][d], d, ref random);
        }

        return point;
    }

    public double Density(double[] point)
    {
        double density = _weights[^1];
        for (int i = 0; i < _centres.Length; i++)
        {
            density += _weights[i] * Kernel(_centres[i], point) / _masses[i];
        }

        return density;
    }

    private double DrawNear(double centre, int d, ref SeededRandom random)
    {
        if (_space[d].IsCategorical)
        {
            return random.Uniform(0, 1) < _bandwidths[d] ? random.Uniform(0, 1) : centre;
        }

        double position;
        do
        {
            position = random.Normal(centre, _bandwidths[d]);
        } while (position is < 0 or > 1);

        return position;
    }

    private double Kernel(double[] centre, double[] point)
    {
        double factor = 1;
        double squares = 0;
        for (int d = 0; d < point.Length; d++)
        {
            double bandwidth = _bandwidths[d];
            if (_space[d].IsCategorical)
            {
                factor *= bandwidth + (point[d] == centre[d] ? (1 - bandwidth) * _space[d].Count : 0);
            }
            else
            {
                double distance = (point[d] - centre[d]) / bandwidth;
                squares += distance * distance;
                factor /= bandwidth * Math.Sqrt(Math.Tau);
            }
        }

        return factor * Math.Exp(-squares / 2);
    }

    private double Mass(double[] centre)
    {
        double mass = 1;
        foreach (int d in Enumerable.Range(0, centre.Length).Where(d => !_space[d].IsCategorical))
        {
            mass *= Normal.CDF(centre[d], _bandwidths[d], 1) - Normal.CDF(centre[d], _bandwidths[d], 0);
        }

        return mass;
    }
}
