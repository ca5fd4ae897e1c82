using Finde.Core.Engines;
using Finde.Core.Formulas;
using static System.FormattableString;

namespace Finde.Core.Trials;

/// <param name="Iteration">Counts from 1. It is the last one if the trained model could predict no test pair.</param>
internal sealed record Divergence(int Iteration, Breakdown Cause)
{
    /// <summary>Ten times the fast recipe's rate. Above it, the rate is the likeliest cause of any breakdown.</summary>
    private const double HighLearningRate = 0.05;

    /// <summary>What happened, and what to change in these settings.</summary>
    public string Describe(TrialSettings settings)
    {
        string what = Cause switch
        {
            Breakdown.SingularProjection => Invariant(
                $"singular projection at iteration {Iteration}: the invariants' gradients became dependent."
            ),
            Breakdown.StepUnderflow => Invariant(
                $"step underflow at iteration {Iteration}: the solver ran out of steps."
            ),
            _ => Invariant($"non-finite loss at iteration {Iteration}."),
        };
        return $"{what} Try {string.Join(", or ", Remedies(settings))}.";
    }

    /// <summary>Only those that apply to the trial, the likeliest first.</summary>
    private IEnumerable<string> Remedies(TrialSettings settings)
    {
        string smallerRate =
            $"a learning-rate below {Expression.Format(Math.Min(settings.LearningRate, HighLearningRate))}";
        if (settings.LearningRate > HighLearningRate)
        {
            yield return smallerRate;
            yield break;
        }

        if (Cause != Breakdown.NonFiniteLoss && settings.K > 1)
        {
            yield return "a smaller k";
        }

        if (settings.KnownCount > 0)
        {
            yield return "fewer known invariants";
        }

        if (Cause == Breakdown.StepUnderflow)
        {
            yield return "a larger rtol or max-steps";
        }

        if (!settings.Standardize)
        {
            yield return "standardize: true";
        }

        yield return smallerRate;
    }
}
