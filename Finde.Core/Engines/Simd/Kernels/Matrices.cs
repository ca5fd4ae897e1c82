using System.Numerics;
using System.Runtime.CompilerServices;

namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>Copies between padded matrices and plain row-major spans, converting the precision on the way.</summary>
internal static unsafe class Matrices
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Load<T, TSource>(this Matrix<T> matrix, ReadOnlySpan<TSource> source)
        where T : unmanaged, INumberBase<T>
        where TSource : unmanaged, INumberBase<TSource>
    {
        for (int row = 0, at = 0; row < matrix.Rows; row++)
        {
            T* values = matrix.Data + row * matrix.Stride;
            for (int column = 0; column < matrix.Columns; column++)
            {
                values[column] = T.CreateTruncating(source[at++]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Store<T>(this Matrix<T> matrix, Span<double> destination)
        where T : unmanaged, INumberBase<T>
    {
        for (int row = 0, at = 0; row < matrix.Rows; row++)
        {
            T* values = matrix.Data + row * matrix.Stride;
            for (int column = 0; column < matrix.Columns; column++)
            {
                destination[at++] = double.CreateTruncating(values[column]);
            }
        }
    }

    /// <summary>destination[j, i] = source[i, j], for a source of [rows, columns].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Transpose<T>(
        ReadOnlySpan<T> source,
        int sourceStride,
        int rows,
        int columns,
        Span<T> destination,
        int destinationStride
    )
        where T : unmanaged
    {
        fixed (
            T* from = source[..((rows - 1) * sourceStride + columns)],
                to = destination[..((columns - 1) * destinationStride + rows)]
        )
        {
            nint row = 0,
                stride = sourceStride;
            for (; row + 4 <= rows; row += 4)
            {
                for (T* x = from + row * stride, end = x + columns, y = to + row; x < end; x++, y += destinationStride)
                {
                    (y[0], y[1], y[2], y[3]) = (x[0], x[stride], x[2 * stride], x[3 * stride]);
                }
            }

            for (; row < rows; row++)
            {
                for (T* x = from + row * stride, end = x + columns, y = to + row; x < end; x++, y += destinationStride)
                {
                    *y = *x;
                }
            }
        }
    }

    public static void TransposeTo<T>(this Matrix<T> source, Matrix<T> destination)
        where T : unmanaged =>
        Transpose<T>(
            source.Storage,
            source.Stride,
            source.Rows,
            source.Columns,
            destination.Storage,
            destination.Stride
        );
}
