using Finde.Core.Numerics;

namespace Finde.Core.Data;

/// <summary>
/// Makes measurements fit to train on. One-step training needs the change between two samples to stand well above their
/// noise, so noisy series are smoothed, and then paired several samples apart.
/// </summary>
internal static class Preprocessing
{
    /// <summary>
    /// Noise as a share of the change in one step: above the first it is dealt with, and the stride aims for the
    /// second.
    /// </summary>
    private const double NegligibleNoise = 0.003;
    private const double TargetNoise = 0.02;

    /// <summary>
    /// An input with over the first share of its deviation as seeming noise jumps at most rows. The state's response then
    /// looks like noise too, up to the second share of the change in one step, and must not be smoothed away.
    /// </summary>
    private const double RoughInput = 0.3;
    private const double RoughResponse = 0.5;

    /// <summary>The stride stops growing once a pair spans this much of the state's spread.</summary>
    private const double MaxChange = 0.3;

    /// <summary>The stride leaves the longest series of every part at least this many steps.</summary>
    private const int MinStridedSteps = 4;

    /// <summary>More series would add little to a score's precision, and much to its time.</summary>
    public const int MaxTestSeries = 100;

    /// <param name="validationSeries">The most to measure on. With none, the data is split in two.</param>
    /// <param name="longSteps">See <see cref="Gaps.KeepsLongSteps"/>.</param>
    public static Dataset Prepare(
        Measurements measurements,
        int seed,
        int testSteps,
        bool denoise,
        int validationSeries,
        bool longSteps = false
    )
    {
        DataSplit split = Split(measurements, seed, validationSeries);
        var gaps = new Gaps(split.Train.MedianStep(), longSteps);
        split = new DataSplit(
            gaps.Split(split.Train),
            split.Validation is null ? null : gaps.Split(split.Validation),
            gaps.Split(split.Test)
        );
        (split, int stride) = denoise ? Denoise(split, measurements.Conditions) : (split, 1);
        var sampling = new Sampling(measurements, stride);
        split = new DataSplit(
            sampling.Apply(split.Train, phases: stride),
            split.Validation is null ? null : sampling.Apply(split.Validation, phases: 1),
            sampling.Apply(split.Test, phases: 1)
        );
        if (denoise && measurements.Grid is { IsRing: true })
        {
            split = split with { Train = Roughened(split.Train, seed) };
        }

        return new Dataset(split.Train, split.Test.Longest(MaxTestSeries, testSteps), measurements.Columns)
        {
            Validation =
                validationSeries > 0 ? (split.Validation ?? split.Train).Longest(validationSeries, testSteps) : null,
            Traits = DataTraits.Measured,
            Step = gaps.UsualStep,
            Conditions = measurements.Conditions,
        };
    }

    /// <summary>What <see cref="Prepare"/> does that a user would not expect. Null if nothing.</summary>
    public static string? Note(Measurements measurements, int seed, int validationSeries, bool longSteps)
    {
        DataSplit split = Split(measurements, seed, validationSeries);
        string? lost = new Gaps(split.Train.MedianStep(), longSteps).Note(measurements.Whole);
        return split.Note is null || lost is null ? split.Note ?? lost : $"{split.Note} {lost}";
    }

    private static DataSplit Split(Measurements measurements, int seed, int validationSeries) =>
        validationSeries > 0
            ? DataSplit.InThree(measurements.Whole, seed)
            : DataSplit.InTwo(measurements.Whole.Series, seed);

    /// <summary>The smoothed series, and how many samples apart to pair them.</summary>
    private static (DataSplit Split, int Stride) Denoise(DataSplit split, Conditions? conditions)
    {
        double[] deviation = split.Train.Moments().Deviation;
        double[] noise = Noise.Estimate(split.Train);
        bool hasRoughInput = conditions?.Inputs.Any(i => noise[i] > RoughInput * deviation[i]) == true;

        // The state alone decides. The inputs are then smoothed alike, so that they still explain its motion.
        conditions?.Clear(deviation, deviation.Length);
        double level = RelativeSize(noise, deviation);
        if (level <= (hasRoughInput ? RoughResponse : NegligibleNoise) * TypicalChange(split.Train, deviation))
        {
            return (split, 1);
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

        return (new(train, split.Validation is null ? null : Smoothed(split.Validation), Smoothed(split.Test)), stride);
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
}
