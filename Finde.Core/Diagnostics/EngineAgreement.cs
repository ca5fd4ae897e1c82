using Finde.Core.Data;
using Finde.Core.Engines;
using Finde.Core.Models;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Trials;

namespace Finde.Core.Diagnostics;

/// <summary>
/// How far a few iterations on a torch device stray from the same iterations on the simd engine, which shares no
/// arithmetic with it.
/// </summary>
/// <param name="Difference">
/// The largest relative difference among the losses and the 1-step error that follows them.
/// </param>
internal sealed record EngineAgreement(string Model, double Difference, double Tolerance)
{
    public const int Iterations = 5;

    /// <summary>
    /// Both start from one checkpoint, since SOAP's first bases are arbitrary where eigenvalues repeat. The iterations
    /// then span a renewal of them.
    /// </summary>
    private const int Start = 18;

    /// <summary>Every kind of network and variant, in both precisions, small enough to take a second or two.</summary>
    private const string Sweep = """
        recipe: paper
        seeds: 1
        width: 24
        batch: 16
        train-series: 4
        train-steps: 20
        test-series: 1
        test-steps: 16
        precision: [f32, f64]
        variant: [base, cfinde, dfinde]
        k: 2
        grid:
          - { dataset: fhn }
          - { dataset: 2body, base: hnn }
          - { dataset: 2pend, solver: rk4 }
          - { dataset: kdv }
          - { dataset: fhn, known: current-law, k: 1, precision: f64 }
          - { dataset: fhn, optimizer: soap, standardize: true, linear-invariants: true, precision: f64 }
          - { dataset: [2body, 2pend], draft: true, solver: auto, variant: dfinde, precision: f64 }
        """;

    public bool Holds => Difference <= Tolerance;

    public static IEnumerable<EngineAgreement> Measure(string device, CancellationToken cancellation = default)
    {
        foreach (
            TrialSettings settings in SweepPlanner
                .Plan(SweepFile.Parse(Sweep, "doctor", []))
                .Cells.Select(cell => cell.Settings)
        )
        {
            Dataset data = settings.Data.Generate(cancellation);
            (_, Checkpoint start) = Trace(settings, data, Training.Cpu, null, Start);
            (double[] expected, _) = Trace(settings, data, Training.Cpu, start, Iterations);
            (double[] found, _) = Trace(settings with { Engine = EngineChoice.Torch }, data, device, start, Iterations);

            double tolerance = settings.Precision == Precision.F64 ? 1e-6 : 1e-3;
            double difference = expected.Zip(found, (x, y) => Math.Abs(x - y) / x).Aggregate(Math.Max);
            yield return new EngineAgreement(
                $"{settings.Data.System} {settings.Variant.Word()} {settings.Precision.Word()}",
                difference,
                tolerance
            );
        }
    }

    private static (double[] Errors, Checkpoint End) Trace(
        TrialSettings settings,
        Dataset data,
        string device,
        Checkpoint? start,
        int iterations
    )
    {
        using var training = new Training(settings, data, device, start);
        var losses = new double[iterations];
        for (int i = 0; i < iterations; i++)
        {
            training.Step();
            training.Collect();
            losses[i] = training.Divergence is null ? training.Loss!.Value : double.NaN;
        }

        var predictor = new Predictor(training.Engine, training.Scaling, training.Solver);
        double oneStep = Metrics.OneStepError(predictor, data.Test, long.MaxValue) ?? double.NaN;
        return ([.. losses, oneStep], training.Save());
    }
}
