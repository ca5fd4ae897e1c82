using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>sin x = (−1)ⁿ sin r, where x = nπ + r with |r| ≤ π/2.</summary>
internal readonly struct Sine<TV, T> : ISmoothFunction<TV>
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>π in two parts. The first has so few bits that its product with n is exact.</summary>
    private const double PiHigh = 3.140625;
    private const double PiLow = 9.6765358979323846e-4;

    /// <summary>Of sin(r)/r and cos r, in r².</summary>
    private static readonly T[] SineSeries = Taylor(firstPower: 1);
    private static readonly T[] CosineSeries = Taylor(firstPower: 0);

    public static bool UsesHalfTanh => false;

    [MethodImpl(AggressiveInlining)]
    public static (TV Value, TV Slope, TV Curvature) At(TV x, TV t)
    {
        TV n = Round(x * TV.Of(1 / Math.PI));
        TV r = TV.MultiplyAdd(n, TV.Of(-PiLow), TV.MultiplyAdd(n, TV.Of(-PiHigh), x));
        TV odd = n - TV.Of(2) * Round(TV.Of(0.5) * n);
        TV sign = TV.Of(1) - TV.Of(2) * odd * odd;
        TV sine = sign * r * PowerSeries<TV, T>.Sum(SineSeries, r * r);
        return (sine, sign * PowerSeries<TV, T>.Sum(CosineSeries, r * r), default(TV) - sine);
    }

    private static T[] Taylor(int firstPower) =>
        PowerSeries<TV, T>.Of(float32Terms: 7, float64Terms: 11, k =>
            Math.Pow(-1, k) / SpecialFunctions.Factorial(2 * k + firstPower)
        );

    /// <summary>Adding 1.5·2^(mantissa bits) leaves no room for a fraction.</summary>
    [MethodImpl(AggressiveInlining)]
    private static TV Round(TV x)
    {
        TV rounder = TV.Of(typeof(T) == typeof(double) ? 6755399441055744.0 : 12582912.0);
        return x + rounder - rounder;
    }
}
