using System.Numerics;
using System.Runtime.CompilerServices;

namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>Turns a periodic convolution of three taps into a matrix product.</summary>
internal static unsafe class PeriodicConvolution<TV, T>
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// Each row of the destination becomes [left neighbour, itself, right neighbour], in rings of
    /// <paramref name="positions"/> rows.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Unfold(Matrix<T> source, int positions, Matrix<T> destination)
    {
        nint channels = source.Columns,
            stride = source.Stride,
            last = (positions - 1) * stride;
        T* to = destination.Top(source.Rows).Data;
        for (T* ring = source.Data, end = ring + source.Rows * stride; ring < end; ring += positions * stride)
        {
            for (nint at = 0; at <= last; at += stride, to += destination.Stride)
            {
                T* left = ring + (at == 0 ? last : at - stride),
                    middle = ring + at,
                    right = ring + (at == last ? 0 : at + stride);
                nint i = 0;
                for (; i + TV.Count <= channels; i += TV.Count)
                {
                    TV.Load(left + i).Store(to + i);
                    TV.Load(middle + i).Store(to + channels + i);
                    TV.Load(right + i).Store(to + 2 * channels + i);
                }

                for (; i < channels; i++)
                {
                    (to[i], to[channels + i], to[2 * channels + i]) = (left[i], middle[i], right[i]);
                }
            }
        }
    }
}
