using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Fitting;

/// <summary>The sum of some terms that has the least square, with the first at a weight of one.</summary>
/// <param name="Residual">That square.</param>
/// <param name="Variances">Of each weight but the first, for a unit of noise.</param>
internal sealed record AnchoredFit(int[] Terms, double[] Weights, double Residual, double[] Variances)
{
    /// <summary>Stands for the rounding of a Gram matrix, as a share of the largest square in it.</summary>
    private const double Ridge = 1e-13;

    /// <returns>Null if the terms have no finite fit.</returns>
    public static AnchoredFit? Of(SymmetricMatrix gram, int[] terms)
    {
        double ridge = Ridge * terms.Max(term => gram[term][term]);
        if (GrowingCholesky.Of(gram, terms[1..], ridge) is not { } factor)
        {
            return null;
        }

        double[] weights = [1, .. factor.Solve([.. terms.Skip(1).Select(term => -gram[terms[0]][term])])];
        double residual = Math.Max(0, gram.Quadratic(terms, weights)) + ridge;
        return new(
            terms,
            weights,
            residual,
            [0, .. Enumerable.Range(0, terms.Length - 1).Select(factor.InverseDiagonal)]
        );
    }

    /// <summary>By how much the residual would rise without the term at this position, which is not the first.</summary>
    public double Rise(int position) => Weights[position] * Weights[position] / Variances[position];
}
