using Finde.Core.Data;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Preparation;

/// <summary>What the data's finest detail says of its noise. Deviations are in each column's own units.</summary>
/// <param name="Bound">The most that each column can have.</param>
/// <param name="IsMeasured">
/// Whether that detail is noise. If not, it is the motion itself, and the noise lies somewhere below.
/// </param>
/// <param name="IsCorrelated">Whether the noise is correlated in time.</param>
internal sealed record NoiseModel(double[] Bound, bool IsMeasured, bool IsCorrelated)
{
    /// <summary>
    /// The estimate is good to a few percent, and a formula's own finest scale may exceed it by this factor in variance.
    /// </summary>
    public const double Margin = 1.3;

    /// <summary>
    /// Noise gives differences of any high order the same size, while smooth motion falls away with the order.
    /// </summary>
    private const int LowerOrder = 10;
    private const double MinPlateau = 0.8;

    /// <summary>
    /// Taken at every second row, white noise is as large, and AR(1) noise is larger by up to √2. A larger growth is
    /// the motion showing through.
    /// </summary>
    private const double MinGrowth = 1.1;
    private const double MaxGrowth = 1.6;

    /// <summary>The noise that is known to be there.</summary>
    public double[] Certain => IsMeasured ? Bound : new double[Bound.Length];

    public static NoiseModel Of(Trajectories data)
    {
        double[] noise = Noise.Estimate(data);
        bool isMeasured = Plateaus(data, noise).Median() > MinPlateau;
        Series[] halves = [.. data.Series.Where(series => series.Steps >= 2).Select(series => series.Subsample(2))];
        if (!isMeasured || halves.Length == 0)
        {
            return new(noise, isMeasured, IsCorrelated: false);
        }

        var halved = new Trajectories(halves);
        double[] coarser = Noise.Estimate(halved);
        double[] plateaus = Plateaus(halved, coarser);
        int grown = Enumerable
            .Range(0, noise.Length)
            .Count(column =>
                plateaus[column] > MinPlateau && coarser[column] / noise[column] is > MinGrowth and < MaxGrowth
            );
        return new(noise, isMeasured, IsCorrelated: 2 * grown > noise.Length);
    }

    /// <summary>The deviation of normal noise about zero, from its median size, which a few jumps do not change.</summary>
    public static double RobustDeviation(IEnumerable<double> values)
    {
        const double MedianOfNormal = 0.6745;
        return values.Select(Math.Abs).Median() / MedianOfNormal;
    }

    /// <summary>For each column, its estimate as a share of what differences of a lower order give.</summary>
    private static double[] Plateaus(Trajectories data, double[] noise)
    {
        int order = Math.Min(LowerOrder, data.Series.Max(series => series.Steps + 1) / 3);
        return order < 2
            ? new double[noise.Length]
            : [.. noise.Zip(Noise.Estimate(data, order), (high, low) => high > 0 ? high / low : 1)];
    }
}
