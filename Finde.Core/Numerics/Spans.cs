using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Finde.Core.Numerics;

/// <summary>Arithmetic on states in double precision. The destination comes last and sets the length.</summary>
internal static class Spans
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void Add(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> destination)
    {
        Span<Vector<double>> sums = MemoryMarshal.Cast<double, Vector<double>>(destination);
        ReadOnlySpan<Vector<double>> xs = MemoryMarshal.Cast<double, Vector<double>>(x)[..sums.Length];
        ReadOnlySpan<Vector<double>> ys = MemoryMarshal.Cast<double, Vector<double>>(y)[..sums.Length];
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] = xs[i] + ys[i];
        }

        for (int i = sums.Length * Vector<double>.Count; i < destination.Length; i++)
        {
            destination[i] = x[i] + y[i];
        }
    }

    /// <summary>destination += scale·x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddScaled(ReadOnlySpan<double> x, double scale, Span<double> destination)
    {
        Span<Vector<double>> sums = MemoryMarshal.Cast<double, Vector<double>>(destination);
        ReadOnlySpan<Vector<double>> xs = MemoryMarshal.Cast<double, Vector<double>>(x)[..sums.Length];
        var scales = new Vector<double>(scale);
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] += scales * xs[i];
        }

        for (int i = sums.Length * Vector<double>.Count; i < destination.Length; i++)
        {
            destination[i] += scale * x[i];
        }
    }

    /// <summary>destination += x∘y.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void AddProduct(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> destination)
    {
        Span<Vector<double>> sums = MemoryMarshal.Cast<double, Vector<double>>(destination);
        ReadOnlySpan<Vector<double>> xs = MemoryMarshal.Cast<double, Vector<double>>(x)[..sums.Length];
        ReadOnlySpan<Vector<double>> ys = MemoryMarshal.Cast<double, Vector<double>>(y)[..sums.Length];
        for (int i = 0; i < sums.Length; i++)
        {
            sums[i] += xs[i] * ys[i];
        }

        for (int i = sums.Length * Vector<double>.Count; i < destination.Length; i++)
        {
            destination[i] += x[i] * y[i];
        }
    }

    /// <summary>destination += scale·x, with one scale for each half of every row (q, v).</summary>
    public static void AddScaledHalves(
        ReadOnlySpan<double> x,
        double positionScale,
        double velocityScale,
        int dimension,
        Span<double> destination
    )
    {
        if (positionScale == velocityScale)
        {
            // A tableau is full of zeros.
            AddScaled(x, positionScale, positionScale == 0 ? [] : destination);
            return;
        }

        int half = dimension / 2;
        for (int at = 0; at < destination.Length; at += dimension)
        {
            AddScaled(x[at..], positionScale, destination.Slice(at, half));
            AddScaled(x[(at + half)..], velocityScale, destination.Slice(at + half, half));
        }
    }

    /// <summary>destination = Σᵢ weightsᵢ·(row i of the table).</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static void CombineRows(ReadOnlySpan<double> weights, ReadOnlySpan<double> table, Span<double> destination)
    {
        int width = destination.Length;
        int column = 0;
        for (; column + Vector<double>.Count <= width; column += Vector<double>.Count)
        {
            Vector<double> sums = default;
            for (int row = 0; row < weights.Length; row++)
            {
                sums += weights[row] * new Vector<double>(table[(row * width + column)..]);
            }

            sums.CopyTo(destination[column..]);
        }

        for (; column < width; column++)
        {
            double sum = 0;
            for (int row = 0; row < weights.Length; row++)
            {
                sum += weights[row] * table[row * width + column];
            }

            destination[column] = sum;
        }
    }

    /// <summary>Multiplies each row of a [rows, N] destination by its own scale.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static void ScaleRows(ReadOnlySpan<double> scales, Span<double> destination)
    {
        // Evenly sampled data has one scale for all.
        int rows = MemoryMarshal.Cast<double, long>(scales).ContainsAnyExcept(BitConverter.DoubleToInt64Bits(scales[0]))
            ? scales.Length
            : 1;
        int width = destination.Length / rows;
        for (int row = 0; row < rows; row++)
        {
            Span<double> values = destination.Slice(row * width, width);
            Span<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(values);
            foreach (ref Vector<double> vector in vectors)
            {
                vector *= scales[row];
            }

            foreach (ref double value in values[(vectors.Length * Vector<double>.Count)..])
            {
                value *= scales[row];
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++)
        {
            sum += x[i] * y[i];
        }

        return sum;
    }

    public static double Norm(ReadOnlySpan<double> x) => Math.Sqrt(Dot(x, x));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static bool AllFinite(ReadOnlySpan<double> x)
    {
        ReadOnlySpan<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(x);
        Vector<double> finite = Vector<double>.AllBitsSet;
        foreach (Vector<double> vector in vectors)
        {
            finite &= Vector.IsFinite(vector);
        }

        bool areFinite = Vector.AllWhereAllBitsSet(finite);
        foreach (double value in x[(vectors.Length * Vector<double>.Count)..])
        {
            areFinite &= double.IsFinite(value);
        }

        return areFinite;
    }

    /// <summary>Row <paramref name="row"/> of a row-major table.</summary>
    public static Span<double> Row(this Span<double> table, int row, int width) => table.Slice(row * width, width);

    /// <inheritdoc cref="Row(Span{double}, int, int)"/>
    public static ReadOnlySpan<double> Row(this ReadOnlySpan<double> table, int row, int width) =>
        table.Slice(row * width, width);

    /// <inheritdoc cref="Row(Span{double}, int, int)"/>
    public static Span<double> Row(this double[] table, int row, int width) => table.AsSpan(row * width, width);
}
