using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Finde.Core.Numerics;

/// <summary>
/// A dense symmetric matrix, as the Gram matrices of a sparse search need it. The vector width is fixed, so that every
/// machine adds in the same order.
/// </summary>
internal sealed class SymmetricMatrix(int size)
{
    private readonly double[][] _rows = [.. Enumerable.Range(0, size).Select(_ => new double[size])];

    public int Size => size;

    public double[] this[int row] => _rows[row];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ReadOnlySpan<Vector256<double>> xs = MemoryMarshal.Cast<double, Vector256<double>>(x);
        ReadOnlySpan<Vector256<double>> ys = MemoryMarshal.Cast<double, Vector256<double>>(y)[..xs.Length];
        Vector256<double> a = default;
        Vector256<double> b = default;
        Vector256<double> c = default;
        Vector256<double> d = default;
        int i = 0;
        for (; i + 4 <= xs.Length; i += 4)
        {
            a += xs[i] * ys[i];
            b += xs[i + 1] * ys[i + 1];
            c += xs[i + 2] * ys[i + 2];
            d += xs[i + 3] * ys[i + 3];
        }

        a += b + (c + d);
        int done = 4 * i;
        return a[0] + a[1] + (a[2] + a[3]) + Spans.Dot(x[done..], y[done..]);
    }

    /// <summary>The products of each vector with each other.</summary>
    public static SymmetricMatrix Gram(IReadOnlyList<double[]> vectors)
    {
        // A tile of vectors stays in the cache while the others pass by it.
        const int Tile = 16;
        var gram = new SymmetricMatrix(vectors.Count);
        for (int first = 0; first < vectors.Count; first += Tile)
        {
            for (int i = first; i < vectors.Count; i++)
            {
                for (int j = first; j < Math.Min(first + Tile, i + 1); j++)
                {
                    gram[i][j] = gram[j][i] = Dot(vectors[i], vectors[j]);
                }
            }
        }

        return gram;
    }

    /// <summary>Adds a multiple of a smaller matrix at the given rows and columns.</summary>
    public void Add(SymmetricMatrix part, double scale, int[] at)
    {
        for (int i = 0; i < at.Length; i++)
        {
            for (int j = 0; j < at.Length; j++)
            {
                _rows[at[i]][at[j]] += scale * part[i][j];
            }
        }
    }

    public SymmetricMatrix Plus(double scale, SymmetricMatrix other)
    {
        var sum = new SymmetricMatrix(size);
        for (int i = 0; i < size; i++)
        {
            _rows[i].CopyTo(sum[i], 0);
            Spans.AddScaled(other[i], scale, sum[i]);
        }

        return sum;
    }

    /// <summary>The given rows and columns.</summary>
    public SymmetricMatrix Part(int[] at)
    {
        var part = new SymmetricMatrix(at.Length);
        for (int i = 0; i < at.Length; i++)
        {
            for (int j = 0; j < at.Length; j++)
            {
                part[i][j] = _rows[at[i]][at[j]];
            }
        }

        return part;
    }

    public double[] Times(double[] x) => [.. _rows.Select(row => Dot(row, x))];

    /// <summary>xᵀAx, for a vector that is zero except at the given places.</summary>
    public double Quadratic(int[] at, double[] x)
    {
        double sum = 0;
        for (int i = 0; i < at.Length; i++)
        {
            for (int j = 0; j < at.Length; j++)
            {
                sum += x[i] * x[j] * _rows[at[i]][at[j]];
            }
        }

        return sum;
    }
}
