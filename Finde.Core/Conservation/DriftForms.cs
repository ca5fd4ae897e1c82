using Finde.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Finde.Core.Conservation;

/// <summary>A choice of terms with their weights.</summary>
internal sealed record Combination(int[] Terms, double[] Weights);

/// <summary>
/// What decides whether V = Σ cᵢ·termᵢ is conserved, as quadratic forms in c. V's variance along the series, over the
/// square of its gradient, is the mean squared distance of the states from a level set (Taubin, 1991).
/// </summary>
internal sealed class DriftForms
{
    /// <summary>
    /// Stands for the rounding of the sums, so that an identity among the terms does not pass for a law.
    /// </summary>
    private const double RoundingError = 1e-14;

    /// <summary>Conserved and other combinations differ by orders of magnitude, so this many rounds converge.</summary>
    private const int InverseIterations = 30;

    private readonly TabulatedFunctions _terms;
    private readonly double[] _scales;
    private readonly double[] _gradient;
    private double[] _novelGradient;

    /// <summary>
    /// Each term is scaled to a gradient of unit length. One that is undefined on the sample is scaled to nothing.
    /// </summary>
    public DriftForms(TabulatedFunctions terms)
    {
        _terms = terms;
        int n = terms.Sample.Dimension;
        Variance = Gram(terms.Residuals, _ => 1);
        _gradient = Gram(terms.Gradients, _ => n);

        _scales = [.. Enumerable.Range(0, Count).Select(UnitGradientScale)];
        Array.ForEach([Variance, _gradient], Rescale);
        _novelGradient = _gradient;
    }

    public int Count => _terms.Count;

    /// <summary>[count, count]: the covariance of the scaled terms along the series.</summary>
    public double[] Variance { get; }

    public bool IsDefined(int term) => _scales[term] > 0;

    public void Exclude(GradientSpan known)
    {
        _novelGradient = Gram(known.Orthogonalize(_terms), _ => _terms.Sample.Dimension);
        Rescale(_novelGradient);
    }

    /// <summary>The weights of the terms as they were given, rather than scaled.</summary>
    public double[] Unscale(Combination v) => [.. v.Terms.Zip(v.Weights, (term, weight) => weight * _scales[term])];

    /// <summary>
    /// The weights with the least variance for their new gradient, by inverse iteration, and the inverse of the terms'
    /// covariance.
    /// </summary>
    public (Combination Best, Matrix<double> Inverse) MinimizeDrift(int[] terms, double ridge = 0)
    {
        Matrix<double> Part(double[] form, double diagonal) =>
            Matrix<double>.Build.Dense(terms.Length, terms.Length, (i, j) =>
                form[terms[i] * Count + terms[j]] + (i == j ? diagonal : 0)
            );
        Matrix<double> inverse = Part(Variance, ridge + RoundingError * terms.Length).LU().Inverse();
        Matrix<double> free = Part(_novelGradient, 0);
        var weights = Vector<double>.Build.Dense(terms.Length, i => Math.Sin(1 + i * i));
        for (int round = 0; round < InverseIterations; round++)
        {
            weights = (inverse * (free * weights)).Normalize(2);
        }

        return (new Combination(terms, [.. weights]), inverse);
    }

    /// <summary>The weighted mean of xxᵀ over a table's rows x. It adds in blocks, to keep the rounding down.</summary>
    private double[] Gram(double[] table, Func<int, double> weight)
    {
        int rows = table.Length / Count;
        double[] sums = new double[Count * Count];
        double[] block = new double[Count * Count];
        for (int row = 0; row < rows; row++)
        {
            Span<double> x = table.Row(row, Count);
            double share = weight(row) / rows;
            for (int i = 0; i < Count; i++)
            {
                if (x[i] != 0)
                {
                    Spans.AddScaled(x, share * x[i], block.AsSpan(i * Count, i + 1));
                }
            }

            if (row % 128 == 127 || row == rows - 1)
            {
                Spans.AddScaled(block, 1, sums);
                Array.Clear(block);
            }
        }

        return [.. sums.Select((_, at) => sums[Math.Max(at, at % Count * Count + at / Count)])];
    }

    private void Rescale(double[] form)
    {
        for (int at = 0; at < form.Length; at++)
        {
            form[at] = _scales[at / Count] * _scales[at % Count] is > 0 and var scale ? form[at] * scale : 0;
        }
    }

    private double UnitGradientScale(int term)
    {
        double square = _gradient[term * Count + term];
        bool isDefined = double.IsFinite(Variance[term * Count + term]) && square is > 0 and < double.PositiveInfinity;
        return isDefined ? 1 / Math.Sqrt(square) : 0;
    }
}
