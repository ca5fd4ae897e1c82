using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Finde.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Double;

namespace Finde.Core.Engines;

/// <summary>
/// SOAP's bases: the eigenvectors of a covariance C as the rows of Q, largest eigenvalue first. The first comes from a
/// full decomposition. After that one step of subspace iteration, Q ← orthonormalise(Q(C + shift·I)), follows C's
/// drift.
/// </summary>
internal static class Eigenbasis
{
    /// <summary>
    /// The shift is RelativeShift·trace(C) + MinShift. It keeps the rows independent where C is singular, or zero.
    /// </summary>
    public const double RelativeShift = 1e-6;
    public const double MinShift = 1e-30;

    /// <summary>Replaces a symmetric matrix with its eigenvectors.</summary>
    public static void Decompose(double[] matrix, int size)
    {
        if (!Spans.AllFinite(matrix))
        {
            // The weights become NaN with this basis, and the next loss reports the divergence.
            Array.Fill(matrix, double.NaN);
            return;
        }

        double[] ascending = new DenseMatrix(size, size, matrix)
            .Evd(Symmetricity.Symmetric)
            .EigenVectors.ToColumnMajorArray();
        for (int row = 0; row < size; row++)
        {
            ascending.Row(size - 1 - row, size).CopyTo(matrix.Row(row, size));
        }
    }

    /// <summary>
    /// Modified Gram-Schmidt on rows of <paramref name="size"/> elements, in place and without allocating. The vector
    /// width is fixed so that every machine adds in the same order.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Orthonormalize(double[] matrix, int size)
    {
        for (int i = 0, rows = matrix.Length / size; i < rows; i++)
        {
            Span<double> unit = matrix.Row(i, size);
            Spans.ScaleRows([1 / Math.Sqrt(Dot(unit, unit))], unit);
            for (int j = i + 1; j < rows; j++)
            {
                Span<double> later = matrix.Row(j, size);
                Spans.AddScaled(unit, -Dot(unit, later), later);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        ReadOnlySpan<Vector256<double>> xs = MemoryMarshal.Cast<double, Vector256<double>>(x);
        ReadOnlySpan<Vector256<double>> ys = MemoryMarshal.Cast<double, Vector256<double>>(y);
        Vector256<double> sums = default;
        for (int i = 0; i < xs.Length; i++)
        {
            sums += xs[i] * ys[i];
        }

        return sums[0] + sums[1] + (sums[2] + sums[3]) + Spans.Dot(x[(4 * xs.Length)..], y[(4 * xs.Length)..]);
    }
}
