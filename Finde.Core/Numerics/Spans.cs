using System.Numerics;

namespace Finde.Core.Numerics;

/// <summary>Arithmetic on states in double precision. The destination comes last and sets the length.</summary>
internal static class Spans
{
    public static void Add(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> destination)
    {
        x[..destination.Length].CopyTo(destination);
        AddScaled(y, 1, destination);
    }

    /// <summary>destination += scale·x.</summary>
    public static void AddScaled(ReadOnlySpan<double> x, double scale, Span<double> destination)
    {
        int i = 0;
        for (; i <= destination.Length - Vector<double>.Count; i += Vector<double>.Count)
        {
            (new Vector<double>(destination[i..]) + scale * new Vector<double>(x[i..])).CopyTo(destination[i..]);
        }

        for (; i < destination.Length; i++)
        {
            destination[i] += scale * x[i];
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
            AddScaled(x, positionScale, destination);
            return;
        }

        int half = dimension / 2;
        for (int at = 0; at < destination.Length; at += dimension)
        {
            AddScaled(x[at..], positionScale, destination.Slice(at, half));
            AddScaled(x[(at + half)..], velocityScale, destination.Slice(at + half, half));
        }
    }

    /// <summary>Multiplies each row of a [rows, N] destination by its own scale.</summary>
    public static void ScaleRows(ReadOnlySpan<double> scales, Span<double> destination)
    {
        int dimension = destination.Length / scales.Length;
        for (int row = 0; row < scales.Length; row++)
        {
            foreach (ref double value in destination.Slice(row * dimension, dimension))
            {
                value *= scales[row];
            }
        }
    }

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

    public static bool AllFinite(ReadOnlySpan<double> x)
    {
        foreach (double value in x)
        {
            if (!double.IsFinite(value))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Row <paramref name="row"/> of a row-major table.</summary>
    public static Span<double> Row(this Span<double> table, int row, int width) => table.Slice(row * width, width);

    /// <inheritdoc cref="Row(Span{double}, int, int)"/>
    public static ReadOnlySpan<double> Row(this ReadOnlySpan<double> table, int row, int width) =>
        table.Slice(row * width, width);

    /// <inheritdoc cref="Row(Span{double}, int, int)"/>
    public static Span<double> Row(this double[] table, int row, int width) => table.AsSpan(row * width, width);
}
