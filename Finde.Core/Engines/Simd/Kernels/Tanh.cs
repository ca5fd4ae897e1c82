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

    public Slope<T> ActivateRings(Matrix<T> bias, Matrix<T> values, Matrix<T> slopes)
    {
        ActivateRows(bias, values);
        return new(values, OfTanh: true);
    }

    public void ActivateRingsBetween(
        Matrix<T> bias,
        Matrix<T> values,
        Matrix<T> change,
        Matrix<T> spare,
        Matrix<T> slope
    )
    {
        Elementwise<TV, T>.Add(values, change, spare);
        ActivateRows(bias, values);
        ActivateRows(bias, spare);
        SecantSlope(values, change, spare, slope);
    }

    /// <summary>z ← tanh(z + bias).</summary>
    public static void Activate(Matrix<T> bias, Matrix<T> z) =>
        TanhLayer<TV, T>.Apply(z, new(bias, byRow: false), 1, z);

    /// <summary>z ← tanh(z + bias), where z has a row for each bias.</summary>
    public static void ActivateRows(Matrix<T> bias, Matrix<T> z) =>
        TanhLayer<TV, T>.Apply(z, new(bias, byRow: true), 1, z);

    /// <summary>What <see cref="Secant"/> gives, without the derivatives.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void SecantSlope(Matrix<T> start, Matrix<T> change, Matrix<T> next, Matrix<T> slope)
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
                g = TV.WhereLess(square, limit, g, TanhPipeline<TV, T>.Of(d) * (TV.Of(1) / d));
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
                square = d * d,
                limit = TV.Of(TanhSeries.Radius * TanhSeries.Radius);

            // g = t/d and its derivative, by their series where the quotients would cancel.
            TV g = Quotient(square);
            TV dg = d * QuotientDerivative(square);
            if (!TV.AllLess(square, limit))
            {
                TV t = TanhPipeline<TV, T>.Of(d);
                TV reciprocal = one / d;
                TV far = t * reciprocal;
                g = TV.WhereLess(square, limit, g, far);
                dg = TV.WhereLess(square, limit, dg, (one - t * t - far) * reciprocal);
            }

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
