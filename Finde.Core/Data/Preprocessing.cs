namespace Finde.Core.Data;

/// <summary>
/// Makes measurements fit to train on. One-step training needs the change between two samples to stand well above their
/// noise, so noisy series are smoothed, and then paired several samples apart.
/// </summary>
internal static class Preprocessing
{
    /// <summary>
    /// A pair that spans more median steps than this is left out, since the solver's steps are sized for the usual one.
    /// </summary>
    private const double MaxGap = 4;

    /// <summary>
    /// Noise as a share of the change in one step: above the first it is dealt with, and the stride aims for the
    /// second.
    /// </summary>
    private const double NegligibleNoise = 0.003;
    private const double TargetNoise = 0.02;

    /// <summary>The stride stops growing once a pair spans this much of the state's spread.</summary>
    private const double MaxChange = 0.3;

    private const int MaxTestSeries = 100;

    public static Dataset Prepare(Measurements measurements, int seed, int testSteps, bool denoise)
    {
        HoldOut parts = HoldOut.Of(measurements.Trajectories, seed);
        double step = parts.Train.MedianStep();
        Trajectories Unbroken(Trajectories all) =>
            all.Series.SelectMany(series => series.SplitAtGaps(MaxGap * step)).ToArray() is { Length: > 0 } pieces
                ? new(pieces)
                : all;
        Trajectories train = Unbroken(parts.Train);
        Trajectories test = Unbroken(parts.Test);
        if (denoise)
        {
            (train, test) = Denoise(train, test);
        }

        return new Dataset(train, test.Longest(MaxTestSeries, testSteps), measurements.Columns)
        {
            Traits = DataTraits.Measured,
            Step = step,
        };
    }

    private static (Trajectories Train, Trajectories Test) Denoise(Trajectories train, Trajectories test)
    {
        double[] deviation = train.Moments().Deviation;
        double[] noise = Noise.Estimate(train);
        double level = RelativeSize(noise, deviation);
        if (level <= NegligibleNoise * TypicalChange(train, deviation))
        {
            return (train, test);
        }

        int halfWidth = Smoothing.ChooseHalfWidth(train, noise, deviation);
        Trajectories Smoothed(Trajectories all) =>
            new([.. all.Series.Select(series => series with { States = Smoothing.Fit(series, halfWidth).Values })]);
        train = Smoothed(train);
        test = Smoothed(test);

        double move = TypicalChange(train, deviation);
        double left = level * Math.Sqrt(Smoothing.OwnWeight(halfWidth));
        int longest = Math.Min(train.Series.Max(series => series.Steps), test.Series.Max(series => series.Steps));
        int stride = (int)
            Math.Clamp(Math.Min(left / TargetNoise, MaxChange) / (move + double.Epsilon), 1, Math.Max(1, longest / 4));
        return (Strided(train, stride, phases: stride), Strided(test, stride, phases: 1));
    }

    /// <summary>The typical change in one step, in deviations.</summary>
    private static double TypicalChange(Trajectories data, double[] deviation) =>
        data.MedianStep() * RelativeSize(data.TypicalRates(), deviation);

    /// <summary>The root mean square over the columns, each in its own deviations.</summary>
    private static double RelativeSize(double[] sizes, double[] deviation) =>
        Math.Sqrt(sizes.Zip(deviation, (size, spread) => spread > 0 ? size * size / (spread * spread) : 0).Average());

    /// <summary>
    /// Every <paramref name="stride"/>-th state of each series, from each of its first <paramref name="phases"/>
    /// states.
    /// </summary>
    private static Trajectories Strided(Trajectories data, int stride, int phases)
    {
        IEnumerable<Series> strided =
            from series in data.Series
            from first in Enumerable.Range(0, phases)
            where series.Steps - first >= stride
            select series.Subsample(stride, first);
        return new([.. strided]);
    }
}
