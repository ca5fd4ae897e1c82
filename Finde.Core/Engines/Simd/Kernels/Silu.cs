using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>x·p, where p = 1/(1 + e⁻ˣ) = ½ + ½ tanh(x/2).</summary>
internal readonly struct Silu<TV, T> : ISmoothFunction<TV>
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static bool UsesHalfTanh => true;

    [MethodImpl(AggressiveInlining)]
    public static (TV Value, TV Slope, TV Curvature) At(TV x, TV t)
    {
        TV half = TV.Of(0.5);
        TV p = TV.MultiplyAdd(half, t, half);
        TV rise = p * (TV.Of(1) - p);
        return (x * p, TV.MultiplyAdd(x, rise, p), rise * (TV.Of(2) - x * t));
    }
}
