using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>
/// tanh x = e/(e + 2) with e = exp(2x) − 1, which keeps its relative accuracy near zero. That is one long chain of
/// operations, and a processor waits on each. So a stream of vectors goes through it in stages, each at another stage.
/// </summary>
internal struct TanhPipeline<TV, T>
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>How many calls of <see cref="Push"/> later a vector's result comes out.</summary>
    public const int Lag = 3;

    // Of the last vector.
    private TV _shifted;
    private TV _remainder;

    // Of the one before.
    private TV _earlierShifted;
    private TV _earlierRemainder;
    private TV _tail;

    /// <summary>e, of the one before that.</summary>
    private TV _exponential;

    private static bool IsDouble
    {
        [MethodImpl(AggressiveInlining)]
        get => typeof(T) == typeof(double);
    }

    /// <summary>The same stages at once, for a single vector.</summary>
    [MethodImpl(AggressiveInlining)]
    public static TV Of(TV x)
    {
        Reduce(x, out TV shifted, out TV remainder);
        return Quotient(Exponential(shifted, remainder, Tail(remainder)));
    }

    [MethodImpl(AggressiveInlining)]
    public TV Push(TV x)
    {
        TV result = Quotient(_exponential);
        _exponential = Exponential(_earlierShifted, _earlierRemainder, _tail);
        _earlierShifted = _shifted;
        _earlierRemainder = _remainder;
        _tail = Tail(_remainder);
        Reduce(x, out _shifted, out _remainder);
        return result;
    }

    /// <summary>
    /// 2x = n·ln 2 + 2r. Adding 1.5·2^(mantissa bits) rounds to the integer n and leaves it, plus the exponent bias, in
    /// the lowest bits of <paramref name="shifted"/>.
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    private static void Reduce(TV x, out TV shifted, out TV r)
    {
        x = TV.Clamp(x, TV.Of(IsDouble ? -20 : -10), TV.Of(IsDouble ? 20 : 10));
        TV rounder = TV.Of(IsDouble ? 6755399441055744.0 + 1023 : 12582912.0 + 127);
        shifted = TV.MultiplyAdd(x, TV.Of(2.8853900817779268), rounder);
        r = TV.MultiplyAdd(shifted - rounder, TV.Of(-0.34657359027997264), x);
    }

    /// <summary>Taylor's series of (exp(2r) − 1)/r, for |r| ≤ ln 2 / 4: its terms from r² on, over r².</summary>
    [MethodImpl(AggressiveInlining)]
    private static TV Tail(TV r)
    {
        TV p = TV.Of(128.0 / 5040);
        if (IsDouble)
        {
            TV tail = TV.MultiplyAdd(TV.Of(8192.0 / 6227020800), r, TV.Of(4096.0 / 479001600));
            tail = TV.MultiplyAdd(TV.MultiplyAdd(tail, r, TV.Of(2048.0 / 39916800)), r, TV.Of(1024.0 / 3628800));
            tail = TV.MultiplyAdd(TV.MultiplyAdd(tail, r, TV.Of(512.0 / 362880)), r, TV.Of(256.0 / 40320));
            p = TV.MultiplyAdd(tail, r, p);
        }

        p = TV.MultiplyAdd(TV.MultiplyAdd(p, r, TV.Of(64.0 / 720)), r, TV.Of(32.0 / 120));
        return TV.MultiplyAdd(TV.MultiplyAdd(p, r, TV.Of(16.0 / 24)), r, TV.Of(8.0 / 6));
    }

    [MethodImpl(AggressiveInlining)]
    private static TV Exponential(TV shifted, TV r, TV tail)
    {
        TV series = TV.MultiplyAdd(TV.MultiplyAdd(tail, r, TV.Of(2)), r, TV.Of(2));
        TV power = TV.ShiftToExponent(shifted);
        return TV.MultiplyAdd(power, series * r, power - TV.Of(1));
    }

    [MethodImpl(AggressiveInlining)]
    private static TV Quotient(TV e) => e / (e + TV.Of(2));
}
