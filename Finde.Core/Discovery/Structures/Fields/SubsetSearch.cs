using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Structures.Fields;

/// <summary>
/// Finds the sums of few terms that move least, as a share of how far they move in the controls. What the known laws
/// account for is taken out of the controls first, so that only new laws look steady.
/// </summary>
internal sealed class SubsetSearch
{
    public const int MaxTerms = 6;

    /// <summary>The subsets that are fitted for one size. While there are fewer, all are tried.</summary>
    private const int MaxFits = 30_000;

    /// <summary>A covariance in double precision is good to this share, which keeps an identity from looking steady.</summary>
    private const double Precision = 1e-14;

    private const int Iterations = 8;

    private readonly SymmetricMatrix _drift;
    private readonly SymmetricMatrix _control;
    private readonly SymmetricMatrix _unexplained;
    private readonly int _scheme;

    public SubsetSearch(SymmetricMatrix drift, SymmetricMatrix control, IEnumerable<IntegralSum> known, int scheme)
    {
        (_drift, _control, _scheme) = (drift, control, scheme);
        _unexplained = Without(control, known);
    }

    /// <summary>
    /// A sum is passed over unless this share of its terms' movement in the controls is left, once they have cancelled
    /// one another and the known laws are taken out. It is otherwise an identity, such as a cosine less its Taylor series.
    /// </summary>
    public double MinIndependence { get; init; }

    /// <summary>The covariance that is left when the sums are regressed out.</summary>
    public static SymmetricMatrix Without(SymmetricMatrix control, IEnumerable<IntegralSum> known)
    {
        SymmetricMatrix rest = control.Plus(0, control);
        foreach (IntegralSum sum in known)
        {
            double[] along =
            [
                .. Enumerable
                    .Range(0, rest.Size)
                    .Select(row => sum.Terms.Zip(sum.Weights, (term, weight) => weight * rest[row][term]).Sum()),
            ];
            double variance = sum.Variance(rest);
            for (int row = 0; row < rest.Size && variance > 0; row++)
            {
                Spans.AddScaled(along, -along[row] / variance, rest[row]);
            }
        }

        return rest;
    }

    /// <summary>For each number of terms, the steadiest few sums. Larger subsets grow from the best of the smaller.</summary>
    public IEnumerable<IntegralSum> Steadiest(int[] library, int each, CancellationToken cancellation)
    {
        int[][] parents =
        [
            [],
        ];
        for (int size = 1; size <= Math.Min(MaxTerms, library.Length); size++)
        {
            cancellation.ThrowIfCancellationRequested();
            IEnumerable<int[]> subsets =
                from parent in parents
                from term in library.Except(parent)
                select parent.Append(term).Order().ToArray();
            (IntegralSum Sum, double Ratio)[] fits = [.. subsets.DistinctBy(Key).Select(Fit).OrderBy(fit => fit.Ratio)];
            foreach ((IntegralSum sum, _) in fits.Take(each).Where(fit => double.IsFinite(fit.Ratio)))
            {
                yield return sum;
            }

            parents = [.. fits.Take(MaxFits / library.Length).Select(fit => fit.Sum.Terms)];
        }
    }

    /// <summary>The generalised eigenvector of the least drift, by inverse iteration, and its ratio of variances.</summary>
    public (IntegralSum Sum, double Ratio) Fit(int[] terms)
    {
        int n = terms.Length;
        Span<double> lower = stackalloc double[n * n];
        double[] weights =
        [
            .. terms.Select(
                (term, i) => (1 + 0.37 * i) / Math.Sqrt(_control[term][term] + _drift[term][term] + double.Epsilon)
            ),
        ];
        var sum = new IntegralSum(terms, weights, _scheme);
        if (!Factor(terms, lower))
        {
            return (sum, double.PositiveInfinity);
        }

        Span<double> next = stackalloc double[n];
        double ratio = double.PositiveInfinity;
        for (int iteration = 0; iteration < Iterations; iteration++)
        {
            for (int i = 0; i < n; i++)
            {
                next[i] = 0;
                for (int j = 0; j < n; j++)
                {
                    next[i] += _unexplained[terms[i]][terms[j]] * weights[j];
                }
            }

            double drift = Solve(lower, next);
            for (int i = 0; i < n; i++)
            {
                weights[i] = next[i] / Math.Sqrt(drift);
            }

            ratio = 1 / sum.Variance(_unexplained);
        }

        double largest = sum.Variance(_control);
        for (int i = 0; i < n; i++)
        {
            largest = Math.Max(largest, weights[i] * weights[i] * _control[terms[i]][terms[i]]);
        }

        bool isNew = sum.Variance(_unexplained) > MinIndependence * MinIndependence * largest;
        return (sum, isNew ? ratio : double.PositiveInfinity);
    }

    /// <summary>No library has a thousand terms, so ten bits hold each.</summary>
    private static long Key(int[] terms) => terms.Aggregate(0L, (key, term) => (key << 10) + term);

    /// <summary>Cholesky's factor of the terms' drift. False if rounding leaves it none.</summary>
    private bool Factor(int[] terms, Span<double> lower)
    {
        int n = terms.Length;
        for (int i = 0; i < n; i++)
        {
            double[] row = _drift[terms[i]];
            for (int j = 0; j <= i; j++)
            {
                double rest = row[terms[j]] + (i == j ? Precision * (row[terms[i]] + _control[terms[i]][terms[i]]) : 0);
                for (int k = 0; k < j; k++)
                {
                    rest -= lower[i * n + k] * lower[j * n + k];
                }

                lower[i * n + j] = i == j ? Math.Sqrt(rest) : rest / lower[j * n + j];
            }

            if (!(lower[i * n + i] > 0))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Solves LLᵀx = b in place, and returns the drift of x.</summary>
    private static double Solve(ReadOnlySpan<double> lower, Span<double> x)
    {
        int n = x.Length;
        double drift = 0;
        for (int i = 0; i < n; i++)
        {
            for (int k = 0; k < i; k++)
            {
                x[i] -= lower[i * n + k] * x[k];
            }

            x[i] /= lower[i * n + i];
            drift += x[i] * x[i];
        }

        for (int i = n - 1; i >= 0; i--)
        {
            for (int k = i + 1; k < n; k++)
            {
                x[i] -= lower[k * n + i] * x[k];
            }

            x[i] /= lower[i * n + i];
        }

        return drift;
    }
}
