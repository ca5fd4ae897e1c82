using System.Diagnostics;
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

/// <summary>Times both engines on the same iterations of the same trial, from the same weights.</summary>
internal static class EngineBenchmark
{
    /// <summary>
    /// Each system at the K that suits it, with little data, since an iteration does not depend on how much there is.
    /// </summary>
    private const string Sweep = """
        recipe: paper
        seeds: 1
        train-series: 20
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

    /// <summary>In the units of <see cref="TrialCost"/>, about a tenth of a second on simd.</summary>
    private const double CostPerRepeat = 1e10;
    private const int MaxIterations = 200;

    private static readonly TimeSpan Budget = TimeSpan.FromSeconds(1);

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
            ? [.. SweepPlanner.Plan(file).Cells.Select(cell => cell.Settings)]
            : throw new InputException("bench times the built-in systems: 2body, kdv, 2pend and fhn.");
    }

    /// <param name="peak">One core's float32 operations a second.</param>
    public static EngineTiming Measure(TrialSettings settings, double peak, CancellationToken cancellation)
    {
        Dataset data = settings.Data.Generate(cancellation);
        int iterations = (int)
            Math.Clamp(CostPerRepeat * settings.Iterations / TrialCost.Of(settings), 1, MaxIterations);
        (double simd, EngineWork simdWork) = Time(
            settings with
            {
                Engine = EngineChoice.Simd,
            },
            data,
            iterations,
            cancellation
        );
        (double torch, EngineWork torchWork) = Time(
            settings with
            {
                Engine = EngineChoice.Torch,
            },
            data,
            iterations,
            cancellation
        );
        return new EngineTiming(
            settings.Data.System,
            settings.Base,
            settings.Variant,
            settings.K,
            settings.Precision,
            settings.Width,
            settings.Batch,
            settings.Solver,
            1e3 * simd / iterations,
            1e3 * torch / iterations,
            torch / simd,
            simdWork.Arithmetic / simd / (settings.Precision == Precision.F32 ? peak : peak / 2),
            (double)simdWork.Evaluations / iterations,
            (double)torchWork.Operations / iterations,
            (double)torchWork.Synchronizations / iterations
        );
    }

    /// <summary>
    /// The fastest of the repeats that fit the budget. Each begins after one iteration that is not timed.
    /// </summary>
    private static (double Seconds, EngineWork Work) Time(
        TrialSettings settings,
        Dataset data,
        int iterations,
        CancellationToken cancellation
    )
    {
        (double Seconds, EngineWork Work) best = (double.PositiveInfinity, default);
        for (
            long began = Stopwatch.GetTimestamp();
            double.IsInfinity(best.Seconds) || Stopwatch.GetElapsedTime(began) < Budget;

        )
        {
            using var training = new Training(settings, data);
            training.Step(cancellation);
            double before = training.Seconds;
            EngineWork start = training.Engine.Work;
            for (int i = 0; i < iterations && training.Divergence is null; i++)
            {
                training.Step(cancellation);
            }

            EngineWork work = training.Engine.Work.Since(start);
            training.Collect();
            if (training.Divergence is { } divergence)
            {
                throw new InputException($"{settings.ModelLabel} cannot be timed: {divergence.Describe(settings)}");
            }

            best = training.Seconds - before < best.Seconds ? (training.Seconds - before, work) : best;
        }

        return best;
    }
}
