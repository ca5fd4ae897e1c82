using System.Diagnostics;
using Finde.Core.Data;
using Finde.Core.Engines;
using Finde.Core.Models;
using Finde.Core.Solvers;
using Finde.Core.Sources;
using Finde.Core.Text;

namespace Finde.Core.Trials;

/// <summary>Short real trainings, which show whether a device works and how fast.</summary>
internal static class DeviceTrial
{
    private const int ProofIterations = 3;

    /// <summary>Rounding in float32 stays far below this relative difference in a loss.</summary>
    private const double ProofTolerance = 1e-3;

    /// <summary>The fastest of this many iterations is taken, since the first also compile and allocate.</summary>
    private const int TimedIterations = 5;

    private const int TimedWidth = 192;

    /// <summary>Enough rows to fill a large GPU.</summary>
    private const int MaxTimedBatch = 32_768;

    /// <summary>
    /// The share of a GPU's memory that the timing may take. libtorch keeps what it has allocated, and its binding has
    /// no call to give it back.
    /// </summary>
    private const double MemoryShare = 1.0 / 32;

    /// <summary>Stands in where the device's memory is not known: that of a small GPU.</summary>
    private const long AssumedBytes = 8L << 30;

    /// <summary>The hidden layers that an iteration of <see cref="Small"/> holds: 13 for each of 7 stages.</summary>
    private const int HeldLayers = 91;

    private const int FirstTimedBatch = 128;

    private const int BatchGrowth = 4;

    /// <summary>
    /// The batch grows until an iteration takes this many times as long as one with no arithmetic to speak of.
    /// </summary>
    private const double ArithmeticDominance = 8;

    /// <summary>
    /// It has every kind of operation, and dopri5 waits for the device in each iteration, at its one step.
    /// </summary>
    private static readonly TrialSettings Small = new()
    {
        Data = new DataSettings("fhn", Dt: 0.1, Seed: 0, TrainSeries: 4, TrainSteps: 50, TestSeries: 1, TestSteps: 2),
        Variant = Variant.CFinde,
        K = 1,
        Width = 16,
        Batch = 16,
        Iterations = 100,
        LearningRate = 1e-3,
        Solver = Tableau.Dopri5.Name,
        Substeps = 1,
        Rtol = 1,
        Atol = 1,
        MaxSteps = 1,
    };

    private static Dataset Data => field ??= Small.Data.Generate();

    /// <summary>Why the device cannot be trusted, or null if it trains as a core does.</summary>
    /// <remarks>Running out of memory is thrown, since only the caller knows who else uses the device.</remarks>
    public static string? FindFault(string device)
    {
        try
        {
            double[] differences = [.. Losses(Training.Cpu).Zip(Losses(device), (x, y) => Math.Abs(x - y) / x)];
            return differences.All(difference => difference <= ProofTolerance)
                ? null
                : "its losses differ from a core's.";
        }
        catch (Exception error) when (!EngineRegistry.IsOutOfMemory(error))
        {
            return error.GetBaseException().Message.FirstLine();
        }
    }

    /// <param name="deviceBytes">Its memory, if that is known.</param>
    public static DeviceSpeed Time(string device, long? deviceBytes)
    {
        double overhead = SecondsPerIteration(Small, device);
        double perCall = overhead / PerIteration(Small).Calls;
        double PriceOf(Precision precision) => Price(precision, device, overhead, MaxBatch(precision, deviceBytes));

        return new(perCall, PriceOf(Precision.F32), PriceOf(Precision.F64));
    }

    /// <summary>The largest batch that is timed on a device with so much memory.</summary>
    public static int MaxBatch(Precision precision, long? deviceBytes)
    {
        int bytesPerRow = HeldLayers * TimedWidth * (precision == Precision.F32 ? sizeof(float) : sizeof(double));
        double rows = MemoryShare * (deviceBytes ?? AssumedBytes) / bytesPerRow;
        return (int)Math.Clamp(rows, FirstTimedBatch, MaxTimedBatch);
    }

    private static double Price(Precision precision, string device, double overhead, int maxBatch)
    {
        TrialSettings large = Small with { Width = TimedWidth, Batch = FirstTimedBatch, Precision = precision };
        double seconds;
        while (
            (seconds = SecondsPerIteration(large, device)) < ArithmeticDominance * overhead && large.Batch < maxBatch
        )
        {
            large = large with { Batch = Math.Min(BatchGrowth * large.Batch, maxBatch) };
        }

        // On a device that even the largest batch does not fill, the difference is noise.
        double arithmetic = Math.Max(seconds - overhead, seconds / ArithmeticDominance);
        Workload work = PerIteration(large);
        return arithmetic / (work.Single + work.Double);
    }

    private static Workload PerIteration(TrialSettings settings) => TrialCost.Work(settings with { Iterations = 1 });

    private static double SecondsPerIteration(TrialSettings settings, string device)
    {
        using var training = new Training(settings, Data, device);
        double fastest = double.PositiveInfinity;
        for (int i = 0; i < TimedIterations; i++)
        {
            long start = Stopwatch.GetTimestamp();
            training.Step();
            training.Collect();
            fastest = Math.Min(fastest, Stopwatch.GetElapsedTime(start).TotalSeconds);
        }

        return fastest;
    }

    private static double[] Losses(string device)
    {
        using var training = new Training(Small, Data, device);
        var losses = new double[ProofIterations];
        for (int i = 0; i < losses.Length; i++)
        {
            training.Step();
            training.Collect();
            losses[i] = training.Divergence is null ? training.Loss!.Value : double.NaN;
        }

        return losses;
    }
}
