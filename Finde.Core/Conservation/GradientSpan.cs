using Finde.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Finde.Core.Conservation;

/// <summary>
/// The quantities accepted so far, on one sample. Any function of them is conserved as well, and its gradient lies in
/// the span of theirs at every state. So only the part of a gradient outside that span is new.
/// </summary>
internal sealed class GradientSpan(StateSample sample)
{
    /// <summary>Each is [gradient rows, N], and at each row they are orthonormal.</summary>
    private readonly List<double[]> _directions = [];
    private readonly List<double[]> _levels = [];

    public GradientSpan Copy()
    {
        var copy = new GradientSpan(sample);
        copy._directions.AddRange(_directions);
        copy._levels.AddRange(_levels);
        return copy;
    }

    public void Add(TabulatedFunctions one)
    {
        double[] direction = Orthogonalize(one);
        for (int row = 0; row < sample.GradientRows.Length; row++)
        {
            Span<double> gradient = direction.Row(row, sample.Dimension);
            Spans.ScaleRows([1 / (Spans.Norm(gradient) + double.Epsilon * 1e100)], gradient);
        }

        _directions.Add(direction);
        _levels.Add(one.SeriesMeans);
    }

    /// <summary>The gradients, [gradient rows, N, count], less their parts in the span.</summary>
    public double[] Orthogonalize(TabulatedFunctions quantities)
    {
        int n = sample.Dimension;
        int count = quantities.Count;
        double[] free = [.. quantities.Gradients];
        double[] along = new double[count];
        foreach (double[] direction in _directions)
        {
            for (int first = 0; first < direction.Length; first += n)
            {
                Array.Clear(along);
                for (int at = first; at < first + n; at++)
                {
                    Spans.AddScaled(free.Row(at, count), direction[at], along);
                }

                for (int at = first; at < first + n; at++)
                {
                    Spans.AddScaled(along, -direction[at], free.Row(at, count));
                }
            }
        }

        return free;
    }

    /// <summary>
    /// The variance between series of one quantity's level, less what a quadratic in the known quantities explains.
    /// </summary>
    public double UnexplainedVariance(TabulatedFunctions one)
    {
        int series = one.SeriesMeans.Length;
        double[][] known =
        [
            .. _levels.Select(levels =>
                levels.Average() is var mean ? levels.Select(level => level - mean).ToArray() : []
            ),
        ];
        double[][] products =
        [
            .. known.SelectMany((x, i) => known.Take(i + 1).Select(y => x.Zip(y, (a, b) => a * b).ToArray())),
        ];
        double[][] regressors =
        [
            [.. Enumerable.Repeat(1.0, series)],
            .. known,
            .. 2 * (1 + known.Length + products.Length) <= series ? products : [],
        ];
        if (series <= regressors.Length)
        {
            return 0;
        }

        Matrix<double> x = Matrix<double>.Build.DenseOfColumnArrays(
            regressors.Select(column =>
                Spans.Norm(column) is > 0 and var norm ? column.Select(value => value / norm).ToArray() : column
            )
        );
        var y = Vector<double>.Build.Dense(one.SeriesMeans);
        Vector<double> residual =
            y
            - x
                * (x.TransposeThisAndMultiply(x) + 1e-12 * Matrix<double>.Build.DenseIdentity(x.ColumnCount))
                    .LU()
                    .Solve(x.TransposeThisAndMultiply(y));
        return residual.DotProduct(residual) / (series - regressors.Length);
    }
}
