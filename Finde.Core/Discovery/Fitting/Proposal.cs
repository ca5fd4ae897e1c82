using Finde.Core.Discovery.Testing;
using Finde.Core.Formulas;

namespace Finde.Core.Discovery.Search;

/// <summary>A sum that a search proposes as a law.</summary>
/// <param name="Fitted">With its weights as they were fitted. This is what is tested.</param>
/// <param name="Weights">Rounded to the digits that the data supports.</param>
/// <param name="Spread">Of the fitted terms, taken apart.</param>
/// <param name="Misfit">Its variance over its noise's, which compares two formulas for one law.</param>
internal sealed record Candidate(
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

    public int Cost => Terms.Sum(TermLibrary.Cost) + ConstantCost * Constants + Freedom.Distinct;

    public Freedom Freedom
    {
        get
        {
            const int SeriesTerms = 3;
            int distinct = Weights.Select(Math.Abs).Distinct().Count() - 1;
            IEnumerable<Expression> curves = Terms.Where(term =>
                !term.IsLinear && term.Variables().Distinct().Count() == 1
            );
            bool isSeries = curves.CountBy(term => term.Variables().First()).Any(column => column.Value >= SeriesTerms);
            return new(
                Terms.Length + Constants,
                distinct + Constants,
                Terms.All(term => term.IsLinear),
                Fitted.Variables()
            )
            {
                IsSeries = isSeries,
            };
        }
    }

    public Expression Rounded => Sum(Terms, Weights);

    /// <param name="slack">
    /// For a quantity that is only nearly conserved, the share by which rounding may raise its variance.
    /// </param>
    public static Candidate Of(Family family, WeightedSum sum, int constants = 0, double slack = 0)
    {
        Expression[] terms = [.. sum.Terms.Select(term => family.Terms[term])];
        double[] weights = family.Unscale(sum);
        bool isNoisy = family.Data.IsNoisy;

        double Misfit(WeightedSum one) =>
            family.VarianceOf(one) / (isNoisy ? family.NoiseOf(one) : family.SquaredReach(one));

        // Noise averages out over the rows. A simulator's error does not, and digits below it mean nothing.
        double allowance =
            (RoundingAllowance + AllowancePerWeight * terms.Length)
            / family.DegreesOfFreedom
            * (family.Data.Noise.IsCorrelated ? 8 : 1);
        allowance = Math.Max(allowance, Misfit(sum) > Distorted ? DistortedAllowance : slack);
        double limit = isNoisy
            ? Misfit(sum) * (1 + allowance)
            : Misfit(sum) * (1.2 + slack) + RoundingDrift * RoundingDrift;
        double[] rounded = FormulaWriter.RoundWeights(weights, tried =>
            Misfit(family.Rescale(sum.Terms, tried)) <= limit
        );
        return new(Sum(terms, weights), terms, rounded, family.Spread(sum), Misfit(sum), constants);
    }

    private static Expression Sum(Expression[] terms, double[] weights) =>
        terms
            .Zip(weights, (term, weight) => new Expression.Constant(weight) * term)
            .Aggregate((sum, term) => sum + term);
}
