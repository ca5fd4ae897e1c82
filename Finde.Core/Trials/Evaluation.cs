using System.Diagnostics;
using Finde.Core.Data;
using Finde.Core.Engines;
using Finde.Core.Engines.Simd;
using Finde.Core.Models;
using Finde.Core.Serialization;

namespace Finde.Core.Trials;

/// <summary>
/// Measures a trained model on the validation series, and unless it is a candidate on the test series.
/// </summary>
internal static class Evaluation
{
    /// <summary>
    /// The 1-step error is taken on one pair for this many that training drew, which keeps it in proportion to a short
    /// training. At the paper's settings that covers every test pair.
    /// </summary>
    private const int TrainingPairsPerTestPair = 10;

    /// <summary>Validation only ranks models, all on the same pairs, so it needs fewer still.</summary>
    private const int TestPairsPerValidationPair = 4;

    public static TrialResult Run(
        Training training,
        TrialSettings settings,
        Dataset data,
        CancellationToken cancellation
    )
    {
        long start = Stopwatch.GetTimestamp();
        using IWeightedModel? onHost = training.Device == Training.Cpu ? null : CopyToHost(training, settings);
        var predictor = new Predictor(
            onHost ?? training.Engine,
            training.Scaling,
            training.Solver,
            settings.QuickNewton
        );
        long testPairs = Math.Max(
            settings.Batch,
            (long)settings.Iterations * settings.Batch / TrainingPairsPerTestPair
        );
        long validationPairs = Math.Max(settings.Batch, testPairs / TestPairsPerValidationPair);
        var result = new TrialResult(training.EngineName.Word(), training.Seconds, 0, null, null);
        if (settings.ScoreAt > 0)
        {
            result = result with { Validation = Validate(predictor, data, validationPairs, cancellation) };
        }
        else if (Metrics.OneStepErrors(predictor, data.Test, testPairs, cancellation) is { } oneStep)
        {
            var vpt = Metrics.ValidPredictionTime(predictor, data, data.Test, cancellation);
            result = result with
            {
                OneStep = oneStep.Mean,
                Vpt = vpt.Mean,
                OneStepBySeries = oneStep.Each,
                VptBySeries = vpt.Each,
                Validation = Validate(predictor, data, validationPairs, cancellation),
            };
        }

        if ((settings.ScoreAt > 0 ? result.Validation?.OneStep : result.OneStep) is null)
        {
            Breakdown likeliest =
                settings.Variant == Variant.Base ? Breakdown.NonFiniteLoss : Breakdown.SingularProjection;
            var divergence = new Divergence(training.Iteration, training.Diagnose(cancellation) ?? likeliest);
            result = result with { Validation = null, Divergence = divergence };
        }

        return result with
        {
            EvaluationSeconds = Stopwatch.GetElapsedTime(start).TotalSeconds,
        };
    }

    /// <summary>A rollout is many small steps in turn, and on a GPU each would wait for the device.</summary>
    private static IWeightedModel CopyToHost(Training training, TrialSettings settings)
    {
        IEngine engine = training.Engine;
        IWeightedModel model = SimdEngines.CreateModel(
            engine.Shape,
            training.Scaling,
            engine.Capacity,
            settings.Precision
        );
        model.Parameters = engine.Parameters;
        return model;
    }

    private static Scores? Validate(Predictor predictor, Dataset data, long maxPairs, CancellationToken cancellation)
    {
        if (data.Validation is not { } series)
        {
            return null;
        }

        double? oneStep = Metrics.OneStepError(predictor, series, maxPairs, cancellation);
        return new Scores(oneStep, Metrics.ValidPredictionTime(predictor, data, series, cancellation).Mean);
    }
}
