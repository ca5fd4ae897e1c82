using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text.Json.Serialization;
using Finde.Core.Data;

namespace Finde.Core.Models;

/// <summary>
/// The coordinates that a model works in, z = (u − Centre)/Spread and τ = t/TimeUnit, and the map from what its base
/// network gives to a rate: dz/dτ = RateScale∘raw + RateOffset. Each array has one entry for each column, and
/// RateScale is zero for a parameter or an input.
/// </summary>
internal sealed record Scaling(
    double[] Centre,
    double[] Spread,
    double[] RateScale,
    double[] RateOffset,
    double TimeUnit = 1
)
{
    /// <summary>
    /// For a <see cref="MechanicalForm"/>: the square matrices that whiten z's <see cref="PhaseSpace.Configuration"/> and
    /// its velocities, one after the other.
    /// </summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public double[]? Whitening { get; init; }

    public (double[] OfConfiguration, double[] OfVelocities) WhiteningOrIdentity(PhaseSpace space)
    {
        static double[] Identity(int size) =>
            [.. Enumerable.Range(0, size * size).Select(at => at % (size + 1) == 0 ? 1.0 : 0)];

        int size = space.Configuration.Length;
        return Whitening is null
            ? (Identity(size), Identity(space.Half))
            : (Whitening[..(size * size)], Whitening[(size * size)..]);
    }

    /// <summary>The user's own units, as in the paper.</summary>
    public static Scaling None(int dimension, Conditions? conditions = null)
    {
        double[] zeros = new double[dimension];
        double[] ones = [.. Enumerable.Repeat(1.0, dimension)];
        double[] rateScale = [.. ones];
        conditions?.Clear(rateScale, dimension);
        return new(zeros, ones, rateScale, zeros);
    }

    public void Encode(Batch batch)
    {
        EncodeStates(batch.States);
        EncodeIntervals(batch.Intervals);
        Map<Standardize>(batch.Increments, stackalloc double[Spread.Length], Spread);
    }

    public void EncodeStates(Span<double> states) => Map<Standardize>(states, Centre, Spread);

    public void EncodeIntervals(Span<double> intervals)
    {
        foreach (ref double interval in intervals)
        {
            interval /= TimeUnit;
        }
    }

    public void DecodeIncrements(Span<double> increments) => Map<Multiply>(increments, Spread, Spread);

    public void ScaleRates(Span<double> rates) => Map<MultiplyAdd>(rates, RateScale, RateOffset);

    public void ScaleRatesAdjoint(Span<double> gradients) => Map<Multiply>(gradients, RateScale, RateScale);

    /// <summary>Applies an operation to each element of [rows, N], with that element's entries of a and b.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Map<TOperation>(Span<double> table, ReadOnlySpan<double> a, ReadOnlySpan<double> b)
        where TOperation : struct, IOperation
    {
        ReadOnlySpan<Vector<double>> aVectors = MemoryMarshal.Cast<double, Vector<double>>(a);
        ReadOnlySpan<Vector<double>> bVectors = MemoryMarshal.Cast<double, Vector<double>>(b)[..aVectors.Length];
        for (int at = 0; at < table.Length; at += a.Length)
        {
            Span<double> row = table.Slice(at, a.Length);
            Span<Vector<double>> vectors = MemoryMarshal.Cast<double, Vector<double>>(row);
            for (int i = 0; i < aVectors.Length; i++)
            {
                vectors[i] = TOperation.Of(vectors[i], aVectors[i], bVectors[i]);
            }

            for (int i = aVectors.Length * Vector<double>.Count; i < row.Length; i++)
            {
                row[i] = TOperation.Of(new(row[i]), new(a[i]), new(b[i]))[0];
            }
        }
    }

    private interface IOperation
    {
        static abstract Vector<double> Of(Vector<double> x, Vector<double> a, Vector<double> b);
    }

    private readonly struct Standardize : IOperation
    {
        public static Vector<double> Of(Vector<double> x, Vector<double> a, Vector<double> b) => (x - a) / b;
    }

    private readonly struct Multiply : IOperation
    {
        public static Vector<double> Of(Vector<double> x, Vector<double> a, Vector<double> b) => x * a;
    }

    private readonly struct MultiplyAdd : IOperation
    {
        public static Vector<double> Of(Vector<double> x, Vector<double> a, Vector<double> b) => x * a + b;
    }
}
