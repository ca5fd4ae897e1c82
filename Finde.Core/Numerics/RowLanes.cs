using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Finde.Core.Numerics;

/// <summary>
/// Small linear algebra on several rows of a table at once, a row to each lane of a vector. A lane's arithmetic is the
/// scalar's, so no result depends on the vectors' width.
/// </summary>
internal static class RowLanes
{
    private const byte LowHalves = 0x20;
    private const byte HighHalves = 0x31;

    public static int Count => Vector<double>.Count;

    /// <summary>How many vectors' worth so many rows are.</summary>
    public static int Blocks(int rows) => (rows + Count - 1) / Count;

    /// <summary>
    /// One block of a table whose rows are as long as <paramref name="columns"/>. Its last row fills any lanes that are
    /// left.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Load(ReadOnlySpan<double> table, int block, Span<Vector<double>> columns)
    {
        int width = columns.Length;
        if (CanTranspose(table, block, width))
        {
            Transpose(
                table.Slice(block * 4 * width, 4 * width),
                MemoryMarshal.Cast<Vector<double>, double>(columns),
                toLanes: true
            );
            return;
        }

        int last = table.Length - width;
        ref double lanes = ref Unsafe.As<Vector<double>, double>(ref MemoryMarshal.GetReference(columns));
        for (int lane = 0; lane < Count; lane++)
        {
            ReadOnlySpan<double> row = table.Slice(Math.Min((block * Count + lane) * width, last), width);
            for (int i = 0; i < row.Length; i++)
            {
                Unsafe.Add(ref lanes, i * Count + lane) = row[i];
            }
        }
    }

    /// <summary>The reverse of <see cref="Load"/>.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Store(ReadOnlySpan<Vector<double>> columns, int block, Span<double> table)
    {
        int width = columns.Length;
        if (CanTranspose(table, block, width))
        {
            Transpose(
                MemoryMarshal.Cast<Vector<double>, double>(columns),
                table.Slice(block * 4 * width, 4 * width),
                toLanes: false
            );
            return;
        }

        ref double lanes = ref Unsafe.As<Vector<double>, double>(ref MemoryMarshal.GetReference(columns));
        for (int lane = 0, at = block * Count * width; lane < Count && at < table.Length; lane++, at += width)
        {
            Span<double> row = table.Slice(at, width);
            for (int i = 0; i < row.Length; i++)
            {
                row[i] = Unsafe.Add(ref lanes, i * Count + lane);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Vector<double> Dot(ReadOnlySpan<Vector<double>> x, ReadOnlySpan<Vector<double>> y)
    {
        Vector<double> sum = default;
        y = y[..x.Length];
        for (int i = 0; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }

    /// <summary>destination += scale·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void AddScaled(ReadOnlySpan<Vector<double>> x, Vector<double> scale, Span<Vector<double>> destination)
    {
        x = x[..destination.Length];
        for (int i = 0; i < destination.Length; i++)
        {
            destination[i] += scale * x[i];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<double>> Row(this Span<Vector<double>> table, int row, int width) =>
        table.Slice(row * width, width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static Span<Vector<double>> Row(this Vector<double>[] table, int row, int width) =>
        table.AsSpan(row * width, width);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool CanTranspose(ReadOnlySpan<double> table, int block, int width) =>
        Avx.IsSupported && Count == 4 && width >= 4 && (block + 1) * 4 * width <= table.Length;

    /// <summary>
    /// Between [4, width] and [width, 4], in squares of four. The last square may overlap the one before.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Transpose(ReadOnlySpan<double> source, Span<double> destination, bool toLanes)
    {
        nuint width = (nuint)source.Length / 4;
        (nuint fromStep, nuint toStep) = toLanes ? (width, (nuint)4) : (4, width);
        for (nuint next = 0; next < width; next += 4)
        {
            nuint column = Math.Min(next, width - 4);
            ref double from = ref Unsafe.Add(ref MemoryMarshal.GetReference(source), toLanes ? column : 4 * column);
            ref double to = ref Unsafe.Add(ref MemoryMarshal.GetReference(destination), toLanes ? 4 * column : column);
            Vector256<double> a = Vector256.LoadUnsafe(ref from);
            Vector256<double> b = Vector256.LoadUnsafe(ref from, fromStep);
            Vector256<double> c = Vector256.LoadUnsafe(ref from, 2 * fromStep);
            Vector256<double> d = Vector256.LoadUnsafe(ref from, 3 * fromStep);
            (Vector256<double> evenAb, Vector256<double> oddAb) = (Avx.UnpackLow(a, b), Avx.UnpackHigh(a, b));
            (Vector256<double> evenCd, Vector256<double> oddCd) = (Avx.UnpackLow(c, d), Avx.UnpackHigh(c, d));
            Avx.Permute2x128(evenAb, evenCd, LowHalves).StoreUnsafe(ref to);
            Avx.Permute2x128(oddAb, oddCd, LowHalves).StoreUnsafe(ref to, toStep);
            Avx.Permute2x128(evenAb, evenCd, HighHalves).StoreUnsafe(ref to, 2 * toStep);
            Avx.Permute2x128(oddAb, oddCd, HighHalves).StoreUnsafe(ref to, 3 * toStep);
        }
    }
}
