using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Finde.Core.Numerics;

/// <summary>
/// Small linear algebra on several rows of a table at once, a row to each lane of a vector. A lane's arithmetic is the
/// scalar's, so no result depends on the vectors' width.
/// </summary>
internal static class RowLanes
{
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
}
