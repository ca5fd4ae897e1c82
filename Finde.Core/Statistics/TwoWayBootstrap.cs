using System.Collections.Concurrent;
using Finde.Core.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Statistics;

/// <summary>One seed's score, or one seed's difference between two models.</summary>
/// <param name="Influence">
/// For each test series, how much it moves the value: resampling the series changes the value by the sum of these over
/// those drawn. They add up to zero. Empty if that is not known.
/// </param>
internal sealed record SeedScore(double Value, double[] Influence)
{
    /// <summary>The paired difference, on the same series.</summary>
    public static SeedScore operator -(SeedScore x, SeedScore y)
    {
        bool arePaired = x.Influence.Length == y.Influence.Length;
        return new(x.Value - y.Value, arePaired ? [.. x.Influence.Zip(y.Influence, (a, b) => a - b)] : []);
    }
}

/// <summary>
/// A 95% interval for the median over seeds of a mean over test series, where both are random draws. The bootstrap
/// variances over seeds and over series are computed in closed form, so there is no resampling error. Bootstrap
/// percentiles are far too narrow with three or five seeds, so the interval is Student's: each variance brings its own
/// quantile, weighted by its share (Cochran and Cox).
/// </summary>
internal static class TwoWayBootstrap
{
    private const double Confidence = 0.95;

    private static readonly ConcurrentDictionary<int, double> Quantiles = [];
    private static readonly ConcurrentDictionary<int, double[]> MedianWeights = [];

    /// <summary>The interval's half-width. Null with one seed on one series, where nothing varies.</summary>
    public static double? HalfWidth(IReadOnlyList<SeedScore> seeds)
    {
        int series = seeds.Min(seed => seed.Influence.Length);
        if (seeds.Count < 2 && series < 2)
        {
            return null;
        }

        double overSeeds = VarianceOfMedian([.. seeds.Select(seed => seed.Value).Order()]);
        double overSeries = series < 2 ? 0 : VarianceOverSeries(seeds, series);
        double variance = overSeeds + overSeries;
        if (!(variance > 0))
        {
            return variance == 0 ? 0 : null;
        }

        double quantile = (overSeeds * Quantile(seeds.Count) + overSeries * Quantile(series)) / variance;
        return quantile * Math.Sqrt(variance);
    }

    /// <summary>
    /// Maritz and Jarrett (1978): the median of a resample is the i-th value with a probability that the beta
    /// distribution gives.
    /// </summary>
    private static double VarianceOfMedian(double[] sorted)
    {
        double[] weights = MedianWeights.GetOrAdd(sorted.Length, WeightsOfMedian);
        double mean = Spans.Dot(weights, sorted);
        return sorted.Zip(weights, (value, weight) => weight * (value - mean) * (value - mean)).Sum();
    }

    private static double[] WeightsOfMedian(int count)
    {
        double rank = (count + 1) / 2.0;

        double Below(int index) => Beta.CDF(rank, rank, (double)index / count);

        return [.. Enumerable.Range(0, count).Select(index => Below(index + 1) - Below(index))];
    }

    /// <summary>
    /// What the seeds have in common on each series. What each has of its own is already in the variance over seeds.
    /// </summary>
    private static double VarianceOverSeries(IReadOnlyList<SeedScore> seeds, int series)
    {
        double sum = 0;
        for (int i = 0; i < series; i++)
        {
            var influence = new RunningStatistics(seeds.Select(seed => seed.Influence[i]));
            double own = seeds.Count < 2 ? 0 : influence.Variance / seeds.Count;
            sum += influence.Mean * influence.Mean - own;
        }

        return Math.Max(0, sum) * series / (series - 1);
    }

    /// <summary>Student's, for a variance that was estimated from this many values.</summary>
    private static double Quantile(int count) =>
        count < 2 ? 0 : Quantiles.GetOrAdd(count, key => StudentT.InvCDF(0, 1, key - 1, (1 + Confidence) / 2));
}
