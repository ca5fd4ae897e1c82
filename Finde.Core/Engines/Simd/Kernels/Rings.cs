using System.Numerics;
using System.Runtime.CompilerServices;

namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>
/// Periodic fields with a row for each channel. Along a row lie the samples' rings, each with a copy of its last
/// position before it and of its first after it. A tap of a convolution is then a shift by one column.
/// </summary>
internal static unsafe class Rings
{
    /// <summary>The columns of one ring.</summary>
    public static int Length(int positions) => positions + 2;

    /// <summary>Room for <see cref="View"/>s of up to so many rows and columns.</summary>
    public static Matrix<T> Allocate<T>(Arena<T> arena, int rows, int columns)
        where T : unmanaged => arena.Matrix(rows + 2, columns).Slice(1, rows);

    /// <summary>The start of that room as shorter rows, which follow each other with the least padding.</summary>
    public static Matrix<T> View<T>(Matrix<T> room, Arena<T> arena, int columns)
        where T : unmanaged => new(room.Data, room.Rows, columns, arena.Padded(Math.Min(columns, room.Columns)));

    /// <summary>Renews the copies at each ring's ends.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Wrap<T>(Matrix<T> rings, int positions)
        where T : unmanaged
    {
        for (int first = 0; first < rings.Columns; first += Length(positions))
        {
            for (T* ring = rings.Data + first, end = ring + rings.Rows * rings.Stride; ring < end; ring += rings.Stride)
            {
                ring[0] = ring[positions];
                ring[positions + 1] = ring[1];
            }
        }
    }

    /// <summary>One channel, from [samples, positions].</summary>
    public static void Load<T>(Matrix<T> rings, int positions, ReadOnlySpan<double> source)
        where T : unmanaged, INumberBase<T> => Samples(rings, positions).Load(source);

    /// <summary>One channel, to samples that lie <paramref name="stride"/> apart.</summary>
    public static void Store<T>(Matrix<T> rings, int positions, Span<double> destination, int stride)
        where T : unmanaged, INumberBase<T> => Samples(rings, positions).Store(destination, stride);

    private static Matrix<T> Samples<T>(Matrix<T> rings, int positions)
        where T : unmanaged => new(rings.Data + 1, rings.Columns / Length(positions), positions, Length(positions));
}
