using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>tanh, whose slope at a point and between two follow from its values.</summary>
internal sealed unsafe class Tanh<TV, T> : IActivation<T>
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private static bool IsDouble
    {
        [MethodImpl(AggressiveInlining)]
        get => typeof(T) == typeof(double);
    }

    public void Activate(Matrix<T> bias, in Units<T> units, int rows) => Activate(bias, units.Values.Top(rows));

    public void ActivateBetween(Matrix<T> bias, in Units<T> start, in Units<T> end, Matrix<T> change, Matrix<T> slope)
    {
        Matrix<T> h = start.Values.Top(change.Rows);
        Matrix<T> next = end.Values.Top(change.Rows);
        Elementwise<TV, T>.Add(h, change, next);
        Activate(bias, h);
        Activate(bias, next);
        Secant(h, change, next, slope, start.SlopeDerivatives!.Value, end.SlopeDerivatives!.Value);
    }

    /// <summary>z ← tanh(z + bias).</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Activate(Matrix<T> bias, Matrix<T> z)
    {
        T* biases = bias.Data;
        nint stride = z.Stride;
        for (T* row = z.Data, end = row + z.Rows * stride; row < end; row += stride)
        {
            for (nint i = 0; i < stride; i += TV.Count)
            {
                Of(TV.Load(row + i) + TV.Load(biases + i)).Store(row + i);
            }
        }
    }

    /// <summary>z ← tanh(z + bias), where z has a row for each bias.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void ActivateRows(Matrix<T> bias, Matrix<T> z)
    {
        for (int unit = 0; unit < z.Rows; unit++)
        {
            TV shift = TV.Broadcast(bias.Data + unit);
            for (T* at = z.Data + (nint)unit * z.Stride, end = at + z.Columns; at < end; at += TV.Count)
            {
                Of(TV.Load(at) + shift).Store(at);
            }
        }
    }

    /// <summary>What <see cref="Secant"/> gives, without the derivatives.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void SecantSlope(Matrix<T> start, Matrix<T> change, Matrix<T> next, Matrix<T> slope)
    {
        T* hs = start.Data,
            ds = change.Data,
            nexts = next.Data,
            slopes = slope.Data;
        TV limit = TV.Of(TanhSeries.Radius * TanhSeries.Radius);
        for (nint i = 0, end = (nint)start.Rows * start.Stride; i < end; i += TV.Count)
        {
            TV d = TV.Load(ds + i),
                square = d * d,
                g = Quotient(square);

            // One sample's step is short, so the series nearly always serves.
            if (!TV.AllLess(square, limit))
            {
                g = TV.WhereLess(square, limit, g, Of(d) * (TV.Of(1) / d));
            }

            TV sigma = (TV.Of(1) - TV.Load(hs + i) * TV.Load(nexts + i)) * g;
            sigma.Store(slopes + i);
            (sigma * d).Store(ds + i);
        }
    }

    /// <summary>
    /// Given h = tanh b, h′ = tanh a and the change d = a − b, writes the slope σ = (h′ − h)/d, with ∂σ/∂a and ∂σ/∂b,
    /// and turns d into h′ − h. With t = tanh d, σ = (1 − h′h)·t/d, which does not cancel when d is small.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Secant(
        Matrix<T> start,
        Matrix<T> change,
        Matrix<T> next,
        Matrix<T> slope,
        Matrix<T> byStart,
        Matrix<T> byNext
    )
    {
        T* hs = start.Data,
            ds = change.Data,
            nexts = next.Data,
            slopes = slope.Data,
            byStarts = byStart.Data,
            byNexts = byNext.Data;
        for (nint i = 0, end = (nint)start.Rows * start.Stride; i < end; i += TV.Count)
        {
            TV one = TV.Of(1),
                d = TV.Load(ds + i),
                t = Of(d),
                square = d * d,
                reciprocal = one / d;

            // g = t/d and its derivative, by their series where the quotients would cancel.
            TV far = t * reciprocal,
                limit = TV.Of(TanhSeries.Radius * TanhSeries.Radius);
            TV g = TV.WhereLess(square, limit, Quotient(square), far);
            TV dg = TV.WhereLess(square, limit, d * QuotientDerivative(square), (one - t * t - far) * reciprocal);

            TV h = TV.Load(hs + i),
                hNext = TV.Load(nexts + i),
                gap = one - h * hNext,
                sigma = gap * g;
            sigma.Store(slopes + i);
            (sigma * d).Store(ds + i);
            (gap * dg - (one - hNext * hNext) * h * g).Store(byNexts + i);
            ((h * h - one) * hNext * g - gap * dg).Store(byStarts + i);
        }
    }

    /// <summary>tanh x = e/(e + 2) with e = exp(2x) − 1, which keeps its relative accuracy near zero.</summary>
    [MethodImpl(AggressiveInlining)]
    public static TV Of(TV x)
    {
        TV high = TV.Of(IsDouble ? 20 : 10),
            low = TV.Of(IsDouble ? -20 : -10);
        x = TV.Clamp(x, low, high);

        // 2x = n·ln 2 + 2r. Adding 1.5·2^(mantissa bits) rounds to the integer n and leaves it, plus the exponent bias,
        // in the lowest bits.
        TV rounder = TV.Of(IsDouble ? 6755399441055744.0 + 1023 : 12582912.0 + 127);
        TV shifted = TV.MultiplyAdd(x, TV.Of(2.8853900817779268), rounder);
        TV r = TV.MultiplyAdd(shifted - rounder, TV.Of(-0.34657359027997264), x),
            power = TV.ShiftToExponent(shifted);

        // (exp(2r) − 1)/r by Taylor's series, for |r| ≤ ln 2 / 4.
        TV p = TV.Of(128.0 / 5040);
        if (IsDouble)
        {
            TV tail = TV.MultiplyAdd(TV.Of(8192.0 / 6227020800), r, TV.Of(4096.0 / 479001600));
            tail = TV.MultiplyAdd(TV.MultiplyAdd(tail, r, TV.Of(2048.0 / 39916800)), r, TV.Of(1024.0 / 3628800));
            tail = TV.MultiplyAdd(TV.MultiplyAdd(tail, r, TV.Of(512.0 / 362880)), r, TV.Of(256.0 / 40320));
            p = TV.MultiplyAdd(tail, r, p);
        }

        p = TV.MultiplyAdd(TV.MultiplyAdd(p, r, TV.Of(64.0 / 720)), r, TV.Of(32.0 / 120));
        p = TV.MultiplyAdd(TV.MultiplyAdd(p, r, TV.Of(16.0 / 24)), r, TV.Of(8.0 / 6));
        p = TV.MultiplyAdd(TV.MultiplyAdd(p, r, TV.Of(2)), r, TV.Of(2));
        TV e = TV.MultiplyAdd(power, p * r, power - TV.Of(1));
        return e / (e + TV.Of(2));
    }

    [MethodImpl(AggressiveInlining)]
    private static TV Quotient(TV square)
    {
        TV p = TV.Of(TanhSeries.C3);
        if (IsDouble)
        {
            TV tail = TV.MultiplyAdd(
                TV.MultiplyAdd(TV.Of(TanhSeries.C7), square, TV.Of(TanhSeries.C6)),
                square,
                TV.Of(TanhSeries.C5)
            );
            p = TV.MultiplyAdd(TV.MultiplyAdd(tail, square, TV.Of(TanhSeries.C4)), square, p);
        }

        return TV.MultiplyAdd(
            TV.MultiplyAdd(TV.MultiplyAdd(p, square, TV.Of(TanhSeries.C2)), square, TV.Of(TanhSeries.C1)),
            square,
            TV.Of(1)
        );
    }

    [MethodImpl(AggressiveInlining)]
    private static TV QuotientDerivative(TV square)
    {
        TV p = TV.Of(8 * TanhSeries.C4);
        if (IsDouble)
        {
            TV tail = TV.MultiplyAdd(
                TV.MultiplyAdd(TV.Of(14 * TanhSeries.C7), square, TV.Of(12 * TanhSeries.C6)),
                square,
                TV.Of(10 * TanhSeries.C5)
            );
            p = TV.MultiplyAdd(tail, square, p);
        }

        return TV.MultiplyAdd(
            TV.MultiplyAdd(TV.MultiplyAdd(p, square, TV.Of(6 * TanhSeries.C3)), square, TV.Of(4 * TanhSeries.C2)),
            square,
            TV.Of(2 * TanhSeries.C1)
        );
    }
}
