using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>A polynomial whose coefficients are computed once, to as many terms as the precision needs.</summary>
internal static unsafe class PowerSeries<TV, T>
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <returns>The coefficients, the highest power's first.</returns>
    public static T[] Of(int float32Terms, int float64Terms, Func<int, double> coefficient)
    {
        int terms = typeof(T) == typeof(double) ? float64Terms : float32Terms;
        return [.. Enumerable.Range(0, terms).Reverse().Select(k => T.CreateTruncating(coefficient(k)))];
    }

    /// <summary>By Horner's rule.</summary>
    [MethodImpl(AggressiveInlining)]
    public static TV Sum(T[] coefficients, TV x)
    {
        fixed (T* first = coefficients)
        {
            TV sum = TV.Broadcast(first);
            for (int k = 1; k < coefficients.Length; k++)
            {
                sum = TV.MultiplyAdd(sum, x, TV.Broadcast(first + k));
            }

            return sum;
        }
    }
}
