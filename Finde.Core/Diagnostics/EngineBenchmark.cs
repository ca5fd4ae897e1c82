using Finde.Core.Data;
using Finde.Core.Engines;
using Finde.Core.Models;
using Finde.Core.Sweeps;
using Finde.Core.Trials;

namespace Finde.Core.Diagnostics;

/// <param name="ShareOfPeak">
/// The simd engine's arithmetic in the layers' products, padding not counted, over the FMA peak of its precision.
/// </param>
internal sealed record EngineTiming(
    string Dataset,
    BaseModel Base,
    Variant Variant,
    int K,
    Precision Precision,
    int Width,
    int Batch,
    string Solver,
    double SimdMs,
    double TorchMs,
    double Ratio,
    double ShareOfPeak,
    double Evaluations,
    double TorchOperations,
    double TorchSynchronizations
);

/// <summary>
/// Times the first iterations of real trials on simd, over which an adaptive solver comes to need more steps. The torch
/// engine repeats a few short stretches of them from the same weights, and its time is simd's scaled by their ratio.
/// A trial that drafts is timed on each of its two losses, which count by their shares of its iterations.
/// </summary>
internal static class EngineBenchmark
{
    /// <summary>
    /// Each system at the K that suits it, with all of its training series, since drawing a batch misses the cache.
    /// </summary>
    private const string Sweep = """
        recipe: paper
        seeds: 1
        test-series: 1
        test-steps: 1
        validation-series: 0
        variant: [base, cfinde, dfinde]
        grid:
          - { dataset: fhn, k: 2 }
          - { dataset: 2body, base: hnn, k: 2 }
          - { dataset: 2pend, k: 5 }
          - { dataset: kdv, k: 3 }
        """;

    private const int MaxIterations = 500;

    /// <summary>
    /// In the units of <see cref="TrialCost"/>. It allows the dense models all of their iterations, and KdV a few.
    /// </summary>
    private const double MaxCost = 7e11;

    private const int Stretches = 5;

    /// <summary>Torch repeats one iteration in this many. A stretch then spans one renewal of SOAP's bases.</summary>
    private const int IterationsPerRepeated = 5;

    /// <summary>Choosing a dataset keeps that system's rows, rather than give it the other systems' K.</summary>
    public static TrialSettings[] Cases(string[] overrides)
    {
        bool ChoosesDataset(string item) => Setting.Normalize(item).StartsWith("dataset", StringComparison.Ordinal);
        HashSet<string> chosen =
        [
            .. SweepFile
                .Parse(Sweep, "bench", overrides)
                .Blocks.SelectMany(block => block.Values[Setting.Dataset])
                .Select(given => ((string)given.Value).ToLowerInvariant()),
        ];
        SweepFile file = SweepFile.Parse(Sweep, "bench", overrides.Where(item => !ChoosesDataset(item)));
        file = file with
        {
            Blocks = [.. file.Blocks.Where(block => chosen.Contains((string)block.Values[Setting.Dataset][0].Value))],
        };
        return file.Blocks.Count == chosen.Count
            ? [.. SweepPlanner.Plan(file).Cells.Where(cell => cell.NotApplicable is null).Select(cell => cell.Settings)]
            : throw new InputException("bench times the built-in systems: 2body, kdv, 2pend and fhn.");
    }

    /// <param name="peak">One core's float32 operations a second.</param>
    public static EngineTiming Measure(
        TrialSettings settings,
        Dataset data,
        double peak,
        CancellationToken cancellation
    )
    {
        MeanIteration mean = Sample(settings with { Draft = false }, data, cancellation);
        if (Drafting.Iterations(settings) is > 0 and var drafted)
        {
            mean = mean.Mix(Sample(settings, data, cancellation), (double)drafted / settings.Iterations);
        }

        return new EngineTiming(
            settings.Data.System,
            settings.Base,
            settings.Variant,
            settings.K,
            settings.Precision,
            settings.Width,
            settings.Batch,
            settings.Solver,
            1e3 * mean.SimdSeconds,
            1e3 * mean.TorchSeconds,
            mean.TorchSeconds / mean.SimdSeconds,
            mean.Arithmetic / mean.SimdSeconds / (settings.Precision == Precision.F32 ? peak : peak / 2),
            mean.Evaluations,
            mean.TorchOperations,
            mean.TorchSynchronizations
        );
    }

    private static MeanIteration Sample(TrialSettings settings, Dataset data, CancellationToken cancellation)
    {
        // One iteration goes to the warm-up.
        int drafted = Drafting.Iterations(settings);
        int available = drafted > 0 ? Math.Max(1, drafted - 1) : settings.Iterations;
        int affordable = (int)
            Math.Clamp(MaxCost * settings.Iterations / TrialCost.Of(settings), 1, Math.Min(MaxIterations, available));
        int stretches = Math.Max(1, Math.Min(Stretches, affordable / IterationsPerRepeated));
        int length = affordable / stretches;
        int repeated = Math.Max(1, length / IterationsPerRepeated);
        using var training = new Training(settings with { Engine = EngineChoice.Simd }, data);

        // The first iteration also compiles and allocates.
        Time(training, settings, 1, cancellation);
        Stretch simd = default;
        Stretch simdRepeated = default;
        Stretch torch = default;
        for (int stretch = 0; stretch < stretches; stretch++)
        {
            simd += Time(training, settings, length - repeated, cancellation);
            using var other = new Training(
                settings with
                {
                    Engine = EngineChoice.Torch,
                },
                data,
                resume: training.Save()
            );
            other.Diagnose(cancellation);
            torch += Time(other, settings, repeated, cancellation);
            simdRepeated += Time(training, settings, repeated, cancellation);
        }

        simd += simdRepeated;
        double ratio = torch.Seconds / simdRepeated.Seconds;
        double seconds = simd.Seconds / simd.Iterations;
        return new MeanIteration(
            seconds,
            ratio * seconds,
            (double)simd.Work.Arithmetic / simd.Iterations,
            (double)simd.Work.Evaluations / simd.Iterations,
            (double)torch.Work.Operations / torch.Iterations,
            (double)torch.Work.Synchronizations / torch.Iterations
        );
    }

    private static Stretch Time(
        Training training,
        TrialSettings settings,
        int iterations,
        CancellationToken cancellation
    )
    {
        double before = training.Seconds;
        EngineWork start = training.Engine.Work;
        for (int i = 0; i < iterations && training.Divergence is null; i++)
        {
            training.Step(cancellation);
        }

        EngineWork work = training.Engine.Work.Since(start);
        training.Collect();
        return training.Divergence is { } divergence
            ? throw new InputException($"{settings.ModelLabel} cannot be timed: {divergence.Describe(settings)}")
            : new(iterations, training.Seconds - before, work);
    }

    private sealed record MeanIteration(
        double SimdSeconds,
        double TorchSeconds,
        double Arithmetic,
        double Evaluations,
        double TorchOperations,
        double TorchSynchronizations
    )
    {
        /// <summary>The mean where <paramref name="share"/> of the iterations are the other's.</summary>
        public MeanIteration Mix(MeanIteration other, double share) =>
            new(
                double.Lerp(SimdSeconds, other.SimdSeconds, share),
                double.Lerp(TorchSeconds, other.TorchSeconds, share),
                double.Lerp(Arithmetic, other.Arithmetic, share),
                double.Lerp(Evaluations, other.Evaluations, share),
                double.Lerp(TorchOperations, other.TorchOperations, share),
                double.Lerp(TorchSynchronizations, other.TorchSynchronizations, share)
            );
    }

    private readonly record struct Stretch(int Iterations, double Seconds, EngineWork Work)
    {
        public static Stretch operator +(Stretch x, Stretch y) =>
            new(x.Iterations + y.Iterations, x.Seconds + y.Seconds, x.Work + y.Work);
    }
}
