using Finde.Core.Discovery.Judging;
using Finde.Core.Formulas;
using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Fitting;

/// <summary>A sum that is proposed as a law.</summary>
/// <param name="Fitted">With its weights as they were fitted. This is what is tested.</param>
/// <param name="Weights">Rounded to the digits that the data supports.</param>
/// <param name="Spread">Of the fitted terms, taken apart.</param>
/// <param name="Misfit">Its variance over its noise's, which compares two formulas for one law.</param>
internal sealed record Proposal(
    Expression Fitted,
    Expression[] Terms,
    double[] Weights,
    double Spread,
    double Misfit,
    int Constants
)
{
    /// <summary>
    /// Rounding may raise χ² by this much, and by more for each weight: enough that it seldom refuses the true weights.
    /// </summary>
    private const double RoundingAllowance = 6;
    private const double AllowancePerWeight = 2.5;

    /// <summary>On clean data, rounding may add this much drift.</summary>
    private const double RoundingDrift = 3e-7;

    /// <summary>
    /// A sum with this many times the variance of its noise has a systematic error, which no number of rows averages
    /// out. Rounding may add a share to it.
    /// </summary>
    private const double Distorted = 3;
    private const double DistortedAllowance = 0.25;

    /// <summary>A constant inside a term counts as much as a simple term does.</summary>
    private const int ConstantCost = 3;

    /// <summary>How many terms it was picked from.</summary>
    public int LibrarySize { get; init; }

    /// <summary>The terms without the functions of the parameters that multiply them.</summary>
    public Expression[] BareTerms { get; init; } = Terms;

    public int Cost => Terms.Sum(TermCost.Of) + ConstantCost * Constants + Complexity.FreeNumbers;

    public Complexity Complexity => field ??= Complexity.Of(BareTerms, Weights, Constants, LibrarySize);

    public Expression Rounded => Sum(Terms, Weights);

    /// <param name="slack">
    /// For a quantity that is only nearly conserved, the share by which rounding may raise its variance.
    /// </param>
    public static Proposal Of(TermBasis basis, WeightedSum sum, int constants = 0, double slack = 0)
    {
        Expression[] terms = [.. sum.Terms.Select(term => basis.Terms[term])];
        double[] weights = basis.Unscale(sum);
        bool isNoisy = basis.Data.IsNoisy;

        double Misfit(WeightedSum one) =>
            basis.VarianceOf(one) / (isNoisy ? basis.NoiseOf(one) : basis.SquaredScale(one));

        // Noise averages out over the rows. A simulator's error does not, and digits below it mean nothing.
        double allowance =
            (RoundingAllowance + AllowancePerWeight * terms.Length)
            / basis.DegreesOfFreedom
            * (basis.Data.Noise.IsCorrelated ? 8 : 1);
        allowance = Math.Max(allowance, Misfit(sum) > Distorted ? DistortedAllowance : slack);
        double limit = isNoisy
            ? Misfit(sum) * (1 + allowance)
            : Misfit(sum) * (1.2 + slack) + RoundingDrift * RoundingDrift;
        double[] rounded = Rounding.Weights(weights, tried => Misfit(basis.Rescale(sum.Terms, tried)) <= limit);
        return new(Sum(terms, weights), terms, rounded, basis.Spread(sum), Misfit(sum), constants)
        {
            LibrarySize = basis.Terms.Length,
            BareTerms = Array.ConvertAll(terms, basis.Data.Bare),
        };
    }

    private static Expression Sum(Expression[] terms, double[] weights) =>
        terms
            .Zip(weights, (term, weight) => new Expression.Constant(weight) * term)
            .Aggregate((sum, term) => sum + term);
}
