using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>Copies between padded matrices and plain row-major spans, converting the precision on the way.</summary>
internal static unsafe class Matrices
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Load<T, TSource>(this Matrix<T> matrix, ReadOnlySpan<TSource> source)
        where T : unmanaged, INumberBase<T>
        where TSource : unmanaged, INumberBase<TSource>
    {
        fixed (TSource* start = source[..(matrix.Rows * matrix.Columns)])
        {
            Convert(start, matrix.Columns, matrix.Rows, matrix.Columns, matrix.Data, matrix.Stride);
        }
    }

    public static void Store<T>(this Matrix<T> matrix, Span<double> destination)
        where T : unmanaged, INumberBase<T> => matrix.Store(destination, matrix.Columns);

    /// <summary>With the destination's rows <paramref name="stride"/> apart.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Store<T>(this Matrix<T> matrix, Span<double> destination, int stride)
        where T : unmanaged, INumberBase<T>
    {
        fixed (double* start = destination[..Math.Max(0, (matrix.Rows - 1) * stride + matrix.Columns)])
        {
            Convert(matrix.Data, matrix.Stride, matrix.Rows, matrix.Columns, start, stride);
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

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Convert<TFrom, TTo>(
        TFrom* from,
        nint fromStride,
        int rows,
        nint columns,
        TTo* to,
        nint toStride
    )
        where TFrom : unmanaged, INumberBase<TFrom>
        where TTo : unmanaged, INumberBase<TTo>
    {
        for (; rows > 0; rows--, from += fromStride, to += toStride)
        {
            nint column = 0;
            for (; typeof(TFrom) != typeof(TTo) && column + 4 <= columns; column += 4)
            {
                if (typeof(TTo) == typeof(float))
                {
                    double* four = (double*)from + column;
                    Vector128.Narrow(Vector128.Load(four), Vector128.Load(four + 2)).Store((float*)to + column);
                }
                else
                {
                    Vector128<float> four = Vector128.Load((float*)from + column);
                    Vector128.WidenLower(four).Store((double*)to + column);
                    Vector128.WidenUpper(four).Store((double*)to + column + 2);
                }
            }

            for (; column < columns; column++)
            {
                to[column] = TTo.CreateTruncating(from[column]);
            }
        }
    }
}
