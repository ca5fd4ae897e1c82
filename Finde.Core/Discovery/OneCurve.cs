using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery;

/// <summary>Gathers what the policy asks about a law, where all of the data lies on a single curve.</summary>
internal static class OneCurve
{
    /// <param name="laws">All that have been accepted so far.</param>
    public static CurveFacts Facts(Law law, IReadOnlyList<Law> laws, Observations data)
    {
        static bool IsLogarithmic(Expression term) =>
            term.IsLinear || (term is Expression.Call call && call.Function == ElementaryFunction.Log);

        Expression[] terms = law.Proposal.BareTerms;
        int linear = laws.Count(other => other.Proposal.Complexity.IsLinear);
        return new(
            IsLogarithmic: terms is [{ IsPolynomial: true }] || terms.All(IsLogarithmic),
            IsRound: law.Proposal.Weights.All(weight => Rounding.Digits(weight) == 1),
            Level: Math.Abs(law.Quantity.Values.Mean()) / law.Proposal.Spread,
            linear,
            IsPlanar: data.Dimension - linear == 2,
            IsArc: data.Motion is { IsOneCurve: true, IsRecurrent: false },
            data.Motion.Turns
        );
    }
}
