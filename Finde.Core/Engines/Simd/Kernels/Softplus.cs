using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>log(1 + eˣ) = max(x, 0) + 2 atanh s, where s = (1 − |t|)/(3 + |t|) with t = tanh(x/2).</summary>
internal readonly struct Softplus<TV, T> : ISmoothFunction<TV>
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Of 2 atanh(s)/s in s². As s is at most ⅓, each term gains three bits.</summary>
    private static readonly T[] Series = PowerSeries<TV, T>.Of(float32Terms: 7, float64Terms: 16, k =>
        2.0 / (2 * k + 1)
    );

    public static bool UsesHalfTanh => true;

    [MethodImpl(AggressiveInlining)]
    public static (TV Value, TV Slope, TV Curvature) At(TV x, TV t)
    {
        TV half = TV.Of(0.5);
        TV size = TV.WhereLess(t, default, default(TV) - t, t);
        TV s = (TV.Of(1) - size) / (TV.Of(3) + size);
        TV value = TV.MultiplyAdd(s, PowerSeries<TV, T>.Sum(Series, s * s), TV.WhereLess(x, default, default, x));
        TV p = TV.MultiplyAdd(half, t, half);
        return (value, p, p * (TV.Of(1) - p));
    }
}
