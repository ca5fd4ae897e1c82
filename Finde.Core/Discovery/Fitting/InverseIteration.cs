using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Fitting;

/// <summary>Finds the weights with the least variance for their size under another form: a generalised eigenvector.</summary>
internal static class InverseIteration
{
    /// <param name="size">The other form, times some weights of these terms.</param>
    /// <returns>Weights of a unit length. Null if the terms have none that are finite.</returns>
    public static double[]? Minimize(
        SymmetricMatrix variance,
        int[] terms,
        Func<double[], double[]> size,
        int rounds,
        double[]? start = null
    )
    {
        if (terms.Length == 0 || GrowingCholesky.Of(variance, terms, TermBasis.Ridge * terms.Length) is not { } factor)
        {
            return null;
        }

        // An irregular start is orthogonal to no likely answer.
        double[] weights = start ?? [.. terms.Select((_, i) => Math.Sin(1 + i * i))];
        for (int round = 0; round < rounds; round++)
        {
            weights = factor.Solve(size(weights));
            Spans.ScaleRows([1 / Spans.Norm(weights)], weights);
        }

        return Spans.AllFinite(weights) ? weights : null;
    }
}
