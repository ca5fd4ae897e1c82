namespace Finde.Core.Statistics;

/// <summary>The contrasts between the two halves of blocks of one size, pooled over series.</summary>
internal sealed class HaarLevel
{
    public int Count { get; private set; }

    public double Energy { get; private set; }

    public double Sum { get; private set; }

    public void Add(double contrast)
    {
        Count++;
        Energy += contrast * contrast;
        Sum += contrast;
    }
}

/// <summary>
/// The Haar wavelet transform of weighted series. Each series is halved again and again, and each halving gives the
/// difference of two weighted means over its standard error. Under white noise these are independent, with one variance
/// at every scale. A change that is slow, or brief, gathers in a few of them, and shows there far below the noise of
/// one row.
/// </summary>
internal sealed class HaarSpectrum
{
    /// <summary>By the size of the block: level j has those of up to 2^(j+1) rows.</summary>
    public List<HaarLevel> Levels { get; } = [];

    /// <summary>The same, of the blocks at the start of a series alone, where transients lie.</summary>
    public List<HaarLevel> Starts { get; } = [];

    /// <summary>Each series' first half against its second.</summary>
    public HaarLevel Trend { get; } = new();

    public int Count => Levels.Sum(level => level.Count);

    public double Energy => Levels.Sum(level => level.Energy);

    /// <summary>The variance of a level's contrasts under AR(1) noise, relative to that of level 0.</summary>
    public static double RelativeVariance(int level, double correlation)
    {
        double Variance(double half)
        {
            double decay = Math.Pow(correlation, half);
            double edge = correlation * (1 - decay) * (3 - decay) / (half * (1 - correlation) * (1 - correlation));
            return (1 + correlation) / (1 - correlation) - edge;
        }

        return Variance(Math.Pow(2, level)) / Variance(1);
    }

    /// <param name="weights">Each row's inverse variance, up to a common factor.</param>
    public void Add(ReadOnlySpan<double> values, ReadOnlySpan<double> weights) =>
        Split(values, weights, isStart: true, isWhole: true);

    private (double Mean, double Weight) Split(
        ReadOnlySpan<double> values,
        ReadOnlySpan<double> weights,
        bool isStart,
        bool isWhole = false
    )
    {
        if (values.Length == 1)
        {
            return (values[0], weights[0]);
        }

        int half = values.Length / 2;
        var first = Split(values[..half], weights[..half], isStart);
        var second = Split(values[half..], weights[half..], isStart: false);
        double weight = first.Weight + second.Weight;
        double contrast = (second.Mean - first.Mean) * Math.Sqrt(first.Weight * second.Weight / weight);

        int level = System.Numerics.BitOperations.Log2((uint)values.Length - 1);
        while (Levels.Count <= level)
        {
            Levels.Add(new());
            Starts.Add(new());
        }

        Levels[level].Add(contrast);
        if (isStart)
        {
            Starts[level].Add(contrast);
        }

        if (isWhole)
        {
            Trend.Add(contrast);
        }

        return (first.Mean + (second.Mean - first.Mean) * second.Weight / weight, weight);
    }
}
