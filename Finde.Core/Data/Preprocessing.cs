using Finde.Core.Numerics;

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

    /// <summary>The stride leaves the longest series of every part at least this many steps.</summary>
    private const int MinStridedSteps = 4;

    /// <summary>More series would add little to a score's precision, and much to its time.</summary>
    public const int MaxTestSeries = 100;

    /// <param name="validationSeries">The most to measure on. With none, the data is split in two.</param>
    public static Dataset Prepare(
        Measurements measurements,
        int seed,
        int testSteps,
        bool denoise,
        int validationSeries
    )
    {
        DataSplit split =
            validationSeries > 0
                ? DataSplit.InThree(measurements.Whole, seed)
                : DataSplit.InTwo(measurements.Whole.Series, seed);
        double step = split.Train.MedianStep();

        Trajectories Unbroken(Trajectories all)
        {
            Series[] pieces = [.. all.Series.SelectMany(series => series.SplitAtGaps(MaxGap * step))];
            return pieces.Length > 0 ? new(pieces) : all;
        }

        split = new DataSplit(
            Unbroken(split.Train),
            split.Validation is null ? null : Unbroken(split.Validation),
            Unbroken(split.Test)
        );
        if (denoise)
        {
            split = Denoise(split);
            split = measurements.Grid is { IsRing: true } ? split with { Train = Roughened(split.Train, seed) } : split;
        }

        return new Dataset(split.Train, split.Test.Longest(MaxTestSeries, testSteps), measurements.Columns)
        {
            Validation =
                validationSeries > 0 ? (split.Validation ?? split.Train).Longest(validationSeries, testSteps) : null,
            Traits = DataTraits.Measured,
            Step = step,
        };
    }

    private static DataSplit Denoise(DataSplit split)
    {
        double[] deviation = split.Train.Moments().Deviation;
        double[] noise = Noise.Estimate(split.Train);
        double level = RelativeSize(noise, deviation);
        if (level <= NegligibleNoise * TypicalChange(split.Train, deviation))
        {
            return split;
        }

        int halfWidth = Smoothing.ChooseHalfWidth(split.Train, noise, deviation);

        Trajectories Smoothed(Trajectories all) =>
            new([.. all.Series.Select(series => series with { States = Smoothing.Fit(series, halfWidth).Values })]);

        Trajectories train = Smoothed(split.Train);
        double noiseLeft = level * Math.Sqrt(Smoothing.OwnWeight(halfWidth));
        double wantedChange = Math.Min(noiseLeft / TargetNoise, MaxChange);
        Trajectories[] parts = [train, split.Validation ?? train, split.Test];
        int longest = parts.Min(part => part.Series.Max(series => series.Steps));
        int maxStride = Math.Max(1, longest / MinStridedSteps);
        int stride = (int)Math.Clamp(wantedChange / (TypicalChange(train, deviation) + double.Epsilon), 1, maxStride);

        Trajectories HeldOut(Trajectories part) => Strided(Smoothed(part), stride, phases: 1);

        return new(
            Strided(train, stride, phases: stride),
            split.Validation is null ? null : HeldOut(split.Validation),
            HeldOut(split.Test)
        );
    }

    /// <summary>
    /// A smooth field never shows a convolution its shortest waves, and these then grow without bound in a rollout. A
    /// little white noise in the training states teaches the model to damp them.
    /// </summary>
    private static Trajectories Roughened(Trajectories train, int seed)
    {
        const double ShareOfAStep = 0.02;
        double change = train.MedianStep() * Spans.Norm(train.TypicalRates()) / Math.Sqrt(train.Dimension);
        var random = new SeededRandom(seed, SeededRandom.Purpose.MeasurementNoise);
        double[] Noisy(double[] states) =>
            Array.ConvertAll(states, value => random.Normal(value, ShareOfAStep * change));
        return new([.. train.Series.Select(series => series with { States = Noisy(series.States) })]);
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
