namespace Finde.Core.Numerics;

/// <summary>
/// A Cholesky factor A = LLᵀ that grows a row at a time, so that a row that depends on those before it can be left out.
/// </summary>
internal sealed class GrowingCholesky(SymmetricMatrix matrix, double ridge = 0)
{
    private readonly List<int> _indices = [];
    private readonly List<double[]> _rows = [];

    public IReadOnlyList<int> Indices => _indices;

    /// <summary>Of the given rows and columns, or null if they are not positive definite.</summary>
    public static GrowingCholesky? Of(SymmetricMatrix matrix, int[] indices, double ridge)
    {
        var factor = new GrowingCholesky(matrix, ridge);
        foreach (int index in indices)
        {
            double[] row = factor.NextRow(index);
            if (!(row[^1] > 0))
            {
                return null;
            }

            factor.Append(index, row);
        }

        return factor;
    }

    /// <summary>
    /// The row that an index would add. Its last element is the squared pivot: what the earlier ones leave of its
    /// diagonal.
    /// </summary>
    public double[] NextRow(int index)
    {
        double[] row = [.. _indices.Select(earlier => matrix[index][earlier]), 0];
        SolveLower(row, 0);
        row[^1] = matrix[index][index] + ridge - SymmetricMatrix.Dot(row, row);
        return row;
    }

    public void Append(int index, double[] row)
    {
        row[^1] = Math.Sqrt(row[^1]);
        _indices.Add(index);
        _rows.Add(row);
    }

    /// <summary>A⁻¹b.</summary>
    public double[] Solve(double[] b)
    {
        double[] x = [.. b];
        SolveLower(x, 0);
        return SolveUpper(x);
    }

    /// <summary>
    /// L⁻ᵀx, in place. For the start of a <see cref="NextRow"/>, that is its regression on the earlier indices.
    /// </summary>
    public double[] SolveUpper(double[] x)
    {
        for (int i = _rows.Count - 1; i >= 0; i--)
        {
            x[i] /= _rows[i][i];
            Spans.AddScaled(_rows[i], -x[i], x.AsSpan(0, i));
        }

        return x;
    }

    /// <summary>One diagonal element of A⁻¹.</summary>
    public double InverseDiagonal(int position)
    {
        var x = new double[_rows.Count];
        x[position] = 1;
        SolveLower(x, position);
        return SymmetricMatrix.Dot(x, x);
    }

    /// <summary>In place, for a vector that is zero before <paramref name="first"/>.</summary>
    private void SolveLower(double[] x, int first)
    {
        for (int i = first; i < _rows.Count; i++)
        {
            x[i] = (x[i] - SymmetricMatrix.Dot(_rows[i].AsSpan(first..i), x.AsSpan(first..i))) / _rows[i][i];
        }
    }
}
