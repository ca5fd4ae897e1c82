using Finde.Core.Discovery.Observed;
using Finde.Core.Discovery.Search;
using Finde.Core.Discovery.Testing;
using Finde.Core.Formulas;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery;

/// <summary>
/// What data that lies on a single curve can show. A curve has as many equations as the state has elements, less one,
/// and nearly all of them are true of that curve alone.
/// </summary>
/// <param name="laws">All that passed the test.</param>
internal sealed class OneCurve(Observations data, IReadOnlyList<Law> laws)
{
    /// <summary>More turns than a rise and a fall.</summary>
    private const double MinOscillation = 1.25;

    /// <summary>A value below this share of the terms' spread is zero, but for the start's small errors.</summary>
    private const double Zero = 1e-3;

    private const int TermsOfOneMode = 3;

    /// <summary>
    /// Only a sum of columns and their logarithms counts. An ellipse may be a limit cycle, and a longer formula may
    /// have the orbit's own energy among its coefficients.
    /// </summary>
    public bool Proves(Law law)
    {
        bool isProduct = law.Candidate.Terms is [{ IsPolynomial: true }];
        bool isLogarithmic =
            isProduct
            || law.Candidate.Terms.All(term =>
                term.IsLinear || (term is Expression.Call call && call.Function == ElementaryFunction.Log)
            );
        int linear = laws.Count(other => other.Candidate.Freedom.IsLinear);
        bool isPlanar = data.Dimension - linear == 2;
        bool isArc = data.Motion is { IsOneCurve: true, IsRecurrent: false };

        // In an oscillation at one frequency, such as a circular orbit, any three columns have a constant sum.
        bool isOscillation = isPlanar && data.Motion.Turns >= MinOscillation;
        bool isOddAndShort = law.Candidate.Freedom is { IsLinear: true, Terms: <= TermsOfOneMode } && !IsRound(law);
        bool isOneMode = linear > 1 && (isOscillation || isOddAndShort);
        return !isOneMode
            && IsNoRatio(law)
            && (law.Candidate.Freedom.IsLinear || (isLogarithmic && (isArc || isPlanar)));
    }

    /// <summary>Whether it is short enough to be worth a mention, though unproven.</summary>
    public bool Suggests(Law law) =>
        data.Motion.IsRecurrent && IsNoRatio(law) && law.Candidate.Freedom is { Distinct: <= 1, IsSeries: false };

    private static bool IsRound(Law law) =>
        law.Candidate.Weights.All(weight => FormulaWriter.Round(weight, 1) == weight);

    /// <summary>
    /// Columns that move alike keep whatever ratio they began with, which shows as a sum of zero with an odd
    /// coefficient.
    /// </summary>
    private bool IsNoRatio(Law law) =>
        law.Grade == Grade.Exact
        && (IsRound(law) || Math.Abs(law.Judged.Values.Mean()) > (Zero + data.NoiseShare) * law.Candidate.Spread);
}
