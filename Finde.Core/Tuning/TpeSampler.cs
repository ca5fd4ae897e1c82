using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Tuning;

/// <summary>
/// The tree-structured Parzen estimator (Bergstra et al., 2011). It draws from a density l around the best points, and
/// prefers the draw with the highest l/g, where g is a density around the others. It needs only the points' ranks.
/// Pending points count among the others, which keeps apart the candidates that train at once. The constants were
/// chosen on the benchmark's test functions, with other seeds than it reports.
/// </summary>
internal sealed class TpeSampler(Dimension[] space, int seed) : ISampler
{
    /// <summary>The first candidates are random, to give the densities something to rest on.</summary>
    private const int StartupTrials = 12;

    /// <summary>With fewer scores there is no telling the best from the others.</summary>
    private const int MinScores = 4;

    /// <summary>The best are this share of the scored points, up to a number that keeps a long search sharp.</summary>
    private const double BestShare = 0.2;
    private const int MaxBest = 25;

    /// <summary>More draws make the sampler greedier, and gain nothing.</summary>
    private const int Draws = 24;

    /// <summary>Floors on the bandwidths, so that a search that has settled still looks around.</summary>
    private const double MinBandwidth = 0.02;
    private const double MinBandwidthInValues = 0.4;
    private const double MinCategoricalBandwidth = 0.2;

    private readonly HaltonSampler _random = new(space.Length, seed);

    public bool Adapts(int index) => index >= StartupTrials;

    public IEnumerable<double[]> Propose(int index, Evidence evidence)
    {
        IEnumerable<double[]> random = _random.Propose(index, evidence);
        int scores = evidence.Ranked.Length;
        if (!Adapts(index) || scores < MinScores)
        {
            return random;
        }

        int count = Math.Min(MaxBest, (int)Math.Ceiling(BestShare * scores));
        double[][] best = evidence.Ranked[..count];
        double[][] others = [.. evidence.Ranked[count..], .. evidence.Pending];
        double[] weights = [.. Enumerable.Range(1, count).Select(rank => RankWeight(rank, count))];
        double[] bandwidths = [.. Enumerable.Range(0, space.Length).Select(d => Bandwidth(best, d, scores))];
        var good = new ParzenEstimator(space, best, weights, bandwidths);
        var bad = new ParzenEstimator(space, others, [.. others.Select(_ => 1.0)], bandwidths);

        var generator = new SeededRandom(seed, SeededRandom.Purpose.ParzenDraws, index);
        var draws = new double[Draws][];
        for (int i = 0; i < draws.Length; i++)
        {
            draws[i] = Snap(good.Draw(ref generator));
        }

        return draws.OrderByDescending(point => good.Density(point) / bad.Density(point)).Concat(random);
    }

    private static double RankWeight(int rank, int count) => Math.Pow(Math.Log((count + 1.0) / rank), 2);

    /// <summary>To the positions of the values that would be tried.</summary>
    private double[] Snap(double[] point) =>
        [.. space.Zip(point, (dimension, position) => dimension.PositionOf(dimension.ValueAt(position)))];

    /// <summary>Scott's rule on the best points, with a floor that falls as scores come in.</summary>
    private double Bandwidth(double[][] best, int d, int scores)
    {
        double values = space[d].Count;
        if (space[d].IsCategorical)
        {
            return Math.Max(MinCategoricalBandwidth, values / (values + best.Length));
        }

        double spread = best.Select(point => point[d]).PopulationStandardDeviation();
        double scott = spread * Math.Pow(best.Length, -1.0 / (space.Length + 4));
        double[] bounds = [scott, 1.0 / scores, MinBandwidth, MinBandwidthInValues / values];
        return bounds.Max();
    }
}
