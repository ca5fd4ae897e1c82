using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Tuning;

/// <summary>A candidate's score at one rung, on a scale on which effects add.</summary>
internal sealed record Observation(double[] Point, int Rung, double Score);

/// <summary>
/// Which settings mattered: the main effects of a functional analysis of variance (Hutter et al., 2014). The scores are
/// fitted by a level for each rung, a parabola in each ordered setting and a level for each category. A setting's
/// importance is its term's variance over the whole space, so it does not depend on where the sampler looked most.
/// </summary>
internal static class Importance
{
    /// <summary>With fewer degrees of freedom left, the fit would explain anything.</summary>
    private const int MinResidualFreedom = 5;

    /// <summary>The positions at which a term stands for an ordered setting's whole range.</summary>
    private const int GridPoints = 24;

    /// <summary>Eigenvalues below this share of the largest belong to terms that repeat others.</summary>
    private const double RankTolerance = 1e-9;

    /// <summary>
    /// For each dimension, its share of the variance. The rest is noise, and how settings act together. Null if the
    /// scores are too few, or all alike.
    /// </summary>
    public static double[]? Of(Dimension[] space, Observation[] observations)
    {
        if (observations.GroupBy(seen => seen.Rung).All(rung => rung.DistinctBy(seen => seen.Score).Count() == 1))
        {
            return null;
        }

        Effect[] effects =
        [
            .. space.Select((dimension, d) => Effect.Of(dimension, observations.Select(seen => seen.Point[d]))),
        ];
        int[] rungs = [.. observations.Select(seen => seen.Rung).Distinct()];

        double[] Row(Observation seen) =>
            [
                .. effects.SelectMany((effect, d) => effect.Terms(seen.Point[d])),
                .. rungs.Select(rung => rung == seen.Rung ? 1.0 : 0),
            ];

        var design = Matrix<double>.Build.DenseOfRowArrays(observations.Select(Row));
        var scores = Vector<double>.Build.DenseOfEnumerable(observations.Select(seen => seen.Score));
        (Matrix<double> inverse, int rank) = PseudoInverse(design.TransposeThisAndMultiply(design));
        int freedom = observations.Length - rank;
        if (freedom < MinResidualFreedom)
        {
            return null;
        }

        Vector<double> coefficients = inverse * design.TransposeThisAndMultiply(scores);
        double noise = Math.Pow((design * coefficients - scores).L2Norm(), 2) / freedom;
        var variances = new double[space.Length];
        for (int d = 0, first = 0; d < space.Length; d++)
        {
            Matrix<double> covariance = effects[d].Covariance();
            int size = covariance.RowCount;
            Vector<double> own = coefficients.SubVector(first, size);

            // Errors in the coefficients add to the fitted variance, by this much on average.
            double bias = noise * (covariance * inverse.SubMatrix(first, size, first, size)).Trace();
            variances[d] = Math.Max(0, own * (covariance * own) - bias);
            first += size;
        }

        double total = variances.Sum() + noise;
        return total > 0 ? [.. variances.Select(variance => variance / total)] : null;
    }

    private static (Matrix<double> Inverse, int Rank) PseudoInverse(Matrix<double> symmetric)
    {
        var factors = symmetric.Svd();
        double floor = RankTolerance * factors.S[0];
        var reciprocals = Matrix<double>.Build.DiagonalOfDiagonalVector(
            factors.S.Map(value => value > floor ? 1 / value : 0)
        );
        return (factors.U * reciprocals.TransposeAndMultiply(factors.U), factors.S.Count(value => value > floor));
    }

    /// <summary>One setting's terms, and evenly weighted positions that stand for all its values.</summary>
    private sealed record Effect(Func<double, double[]> Terms, double[] Grid)
    {
        public static Effect Of(Dimension dimension, IEnumerable<double> tried)
        {
            double[] levels = [.. tried.Distinct()];
            if (dimension.IsCategorical || levels.Length < 3)
            {
                return new(position => [.. levels.Select(level => level == position ? 1.0 : 0)], levels);
            }

            IEnumerable<string> values = Enumerable
                .Range(0, GridPoints)
                .Select(i => dimension.ValueAt((i + 0.5) / GridPoints));
            return new(position => [position, position * position], [.. values.Select(dimension.PositionOf)]);
        }

        public Matrix<double> Covariance()
        {
            double[][] terms = Matrix<double>.Build.DenseOfRowArrays(Grid.Select(Terms)).ToColumnArrays();
            return Matrix<double>.Build.Dense(terms.Length, terms.Length, (i, j) =>
                terms[i].PopulationCovariance(terms[j])
            );
        }
    }
}
