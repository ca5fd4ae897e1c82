using System.Collections.Concurrent;
using MathNet.Numerics.Distributions;

namespace Finde.Core.Statistics;

/// <summary>
/// Tests whether series are constant but for noise. Each scale of a <see cref="HaarSpectrum"/>, the starts and the
/// common trend get an F-test against the finest scale, with Bonferroni's correction.
/// </summary>
internal sealed class WhitenessTest
{
    /// <summary>The chance of refuting a true law, over all of the tests together.</summary>
    public const double Significance = 0.002;

    /// <summary>Noise that lasts longer than about twenty rows cannot be told from a drift.</summary>
    private const double MaxCorrelation = 0.95;

    /// <summary>
    /// Noise is not exactly Gaussian or white once it has passed through a formula, so each scale is forgiven this
    /// share of it.
    /// </summary>
    private const double ModelError = 0.05;

    private static readonly ConcurrentDictionary<(int, int, int), double> Quantiles = [];

    private readonly HaarSpectrum _spectrum;
    private readonly double _noise;
    private readonly double _correlation;

    /// <param name="maxNoise">The most variance that the state's own noise can give the finest scale.</param>
    /// <param name="mayBeCorrelated">
    /// Whether the state's noise is correlated in time. If so, an AR(1) model is fitted to the finest scales.
    /// </param>
    public WhitenessTest(HaarSpectrum spectrum, double maxNoise, bool mayBeCorrelated)
    {
        _spectrum = spectrum;
        _noise = Math.Min(maxNoise, spectrum.Levels[0].Energy / spectrum.Levels[0].Count);
        _correlation = mayBeCorrelated ? FitCorrelation() : 0;

        double[] starts = [.. spectrum.Starts.Select(Excess)];
        int coarsest = spectrum.Levels.Count - 1;
        double total = spectrum.Energy + double.Epsilon;
        double commonTrend = spectrum.Trend.Sum * spectrum.Trend.Sum / spectrum.Trend.Count - Allowed(1, coarsest);
        double slow = spectrum.Levels.Select(Excess).TakeLast(2).Sum();
        Transient = starts.Sum() / total;
        Trend = Math.Max(slow, commonTrend) / total;
        Systematic = Math.Max(spectrum.Levels.Select(Excess).Sum() / total, Math.Max(Transient, Trend));
    }

    /// <summary>
    /// The share of the variance that noise cannot explain, at the test's significance. It is zero unless constancy is
    /// refuted.
    /// </summary>
    public double Systematic { get; }

    /// <summary>The part of that at the two coarsest scales.</summary>
    public double Trend { get; }

    /// <summary>The part of that at the starts of the series.</summary>
    public double Transient { get; }

    /// <summary>How many independent rows one row is worth.</summary>
    public double EffectiveShare => (1 - _correlation) / (1 + _correlation);

    /// <summary>An upper confidence bound on the share that is not noise.</summary>
    /// <param name="finestLevel">
    /// Below it, a smooth drift has no energy to speak of, and the noise there is left out.
    /// </param>
    /// <param name="comparisons">How many tests share the significance.</param>
    /// <param name="optimism">How many of the noise's variances a fit to these rows may have taken up.</param>
    public double UpperBound(int finestLevel, int comparisons, double optimism = 0)
    {
        int first = Math.Clamp(finestLevel, 0, Math.Max(0, _spectrum.Levels.Count - 3));
        int[] levels = [.. Enumerable.Range(first, _spectrum.Levels.Count - first)];
        double excess = levels.Sum(level =>
            _spectrum.Levels[level].Energy - _spectrum.Levels[level].Count * NoiseAt(level)
        );
        excess += optimism * NoiseAt(levels[^1]);
        double variance = levels.Sum(level => 2 * _spectrum.Levels[level].Count * NoiseAt(level) * NoiseAt(level));
        double quantile = Normal.InvCDF(0, 1, 1 - Significance / comparisons);
        double total = _spectrum.Energy + double.Epsilon;
        return Math.Min(
            1,
            Math.Max(Systematic, excess / total) + quantile * Math.Sqrt(variance / EffectiveShare) / total
        );
    }

    private double NoiseAt(int level) => _noise * HaarSpectrum.RelativeVariance(level, _correlation);

    private double Excess(HaarLevel level, int index) =>
        level.Count == 0 ? 0 : Math.Max(0, level.Energy - Allowed(level.Count, index));

    private double Allowed(int count, int level)
    {
        static double Quantile((int Count, int Reference, int Tests) key) =>
            FisherSnedecor.InvCDF(key.Count, key.Reference, 1 - Significance / key.Tests);

        // A fitted correlation is itself uncertain, and most so at the coarse scales.
        double forgiven = 1 + ModelError + _correlation / 2;
        int tests = 2 * _spectrum.Levels.Count + 1;
        int reference = Math.Max(4, _spectrum.Levels[0].Count);
        return count * NoiseAt(level) * forgiven * Quantiles.GetOrAdd((count, reference, tests), Quantile);
    }

    /// <summary>The correlation under which blocks of sixteen rows have the variance that they do.</summary>
    private double FitCorrelation()
    {
        const double Step = 0.01;
        int level = Math.Min(3, _spectrum.Levels.Count - 1);
        double ratio = _spectrum.Levels[level].Energy / Math.Max(1, _spectrum.Levels[level].Count) / _noise;
        double correlation = 0;
        while (correlation < MaxCorrelation - Step / 2 && HaarSpectrum.RelativeVariance(level, correlation) < ratio)
        {
            correlation += Step;
        }

        return correlation;
    }
}
