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
    /// <paramref name="positions"/> rows. The destination needs a row to spare.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Unfold(Matrix<T> source, int positions, Matrix<T> destination)
    {
        if (source.Stride == TV.Count)
        {
            UnfoldNarrow(source, positions, destination.Top(source.Rows + 1));
            return;
        }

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

    /// <summary>
    /// The product of the unfolded source with the weights, for a source without padding. A row's neighbours then lie
    /// beside it already, so only the two ends of each ring are unfolded, into <paramref name="scratch"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Multiply(
        Matrix<T> source,
        int positions,
        Matrix<T> weights,
        Matrix<T> scratch,
        Matrix<T> destination
    )
    {
        int channels = source.Columns;
        var inner = new Matrix<T>(source.Data, source.Rows - 2, 3 * channels, channels);
        // The product passes over its rows many times, so it takes as many at once as stay in the cache.
        for (int first = 0; first < inner.Rows; first += scratch.Rows)
        {
            int count = Math.Min(scratch.Rows, inner.Rows - first);
            Product<TV, T>.Multiply(inner.Slice(first, count), weights, destination.Slice(first + 1, count));
        }
        int rings = source.Rows / positions;
        foreach (int end in (ReadOnlySpan<int>)[0, positions - 1])
        {
            for (int first = 0; first < rings; first += scratch.Rows)
            {
                int count = Math.Min(scratch.Rows, rings - first);
                for (int ring = 0; ring < count; ring++)
                {
                    for (int tap = 0; tap < 3; tap++)
                    {
                        int row = (first + ring) * positions + (end + tap - 1 + positions) % positions;
                        source[row].CopyTo(scratch[ring][(tap * channels)..]);
                    }
                }

                T* firstEnd = destination.Data + ((nint)first * positions + end) * destination.Stride;
                var ends = new Matrix<T>(firstEnd, count, destination.Columns, positions * destination.Stride);
                Product<TV, T>.Multiply(scratch.Top(count), weights, ends);
            }
        }
    }

    /// <summary>
    /// For rows of one vector, which is stored whole. The next store covers its padding, and the last row's may reach
    /// into the spare row.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void UnfoldNarrow(Matrix<T> source, int positions, Matrix<T> destination)
    {
        nint channels = source.Columns;
        nint length = (nint)positions * TV.Count;
        nint stride = destination.Stride;
        T* to = destination.Data;
        for (T* ring = source.Data, end = ring + (nint)source.Rows * TV.Count; ring < end; ring += length)
        {
            TV left = TV.Load(ring + length - TV.Count);
            TV middle = TV.Load(ring);
            for (nint next = TV.Count; next <= length; next += TV.Count, to += stride)
            {
                TV right = TV.Load(ring + (next == length ? 0 : next));
                left.Store(to);
                middle.Store(to + channels);
                right.Store(to + 2 * channels);
                left = middle;
                middle = right;
            }
        }
    }
}
