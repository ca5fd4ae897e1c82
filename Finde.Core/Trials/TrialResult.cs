using Finde.Core.Engines;

namespace Finde.Core.Trials;

/// <summary>What a trial measured, or, if it diverged, why there is nothing to measure.</summary>
/// <param name="OneStep">The mean squared error of the state, one step ahead.</param>
/// <param name="Vpt">The valid prediction time, as a share of the test series' length.</param>
internal sealed record TrialResult(
    string Engine,
    double TrainSeconds,
    double EvaluationSeconds,
    double? OneStep,
    double? Vpt,
    Divergence? Divergence = null
)
{
    /// <summary>Where it ended: "cpu" with the processor's vector instructions, or "cuda:N".</summary>
    public string? Device { get; init; }

    /// <summary>Of the Finde that ended it.</summary>
    public string? Version { get; init; }
}

/// <param name="Iteration">Counts from 1. It is the last one if the trained model could predict no test pair.</param>
internal sealed record Divergence(int Iteration, Breakdown Cause)
{
    public string Describe() =>
        Cause switch
        {
            Breakdown.SingularProjection =>
                $"singular projection at iteration {Iteration}: the invariants' gradients became dependent. "
                    + "Try a smaller k.",
            Breakdown.StepUnderflow =>
                $"step underflow at iteration {Iteration}: the solver ran out of steps. Try a smaller k, "
                    + "or a larger rtol or max-steps.",
            _ => $"non-finite loss at iteration {Iteration}. Try a smaller learning-rate.",
        };
}
