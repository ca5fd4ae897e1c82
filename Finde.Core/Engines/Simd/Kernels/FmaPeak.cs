using System.Diagnostics;
using System.Numerics;
using System.Runtime.CompilerServices;

namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>The ceiling for any kernel: fused multiply-adds that never touch memory.</summary>
internal static class FmaPeak<TV, T>
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Chains = 12,
        Rounds = 4_000_000;

    /// <summary>The best of several runs, in operations a second.</summary>
    public static double Measure()
    {
        return Enumerable
            .Range(0, 20)
            .Max(_ =>
            {
                long start = Stopwatch.GetTimestamp();
                Spin(TV.Of(1e-6), TV.Of(1e-3));
                return 2.0 * Chains * Rounds * TV.Count / Stopwatch.GetElapsedTime(start).TotalSeconds;
            });
    }

    /// <summary>Twelve independent chains hide the latency of two pipes, and fit AVX2's sixteen registers.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static TV Spin(TV x, TV y)
    {
        TV a = x,
            b = a + x,
            c = b + x,
            d = c + x,
            e = d + x,
            f = e + x,
            g = f + x,
            h = g + x,
            i = h + x,
            j = i + x,
            k = j + x,
            l = k + x;
        for (int round = 0; round < Rounds; round++)
        {
            a = TV.MultiplyAdd(x, y, a);
            b = TV.MultiplyAdd(x, y, b);
            c = TV.MultiplyAdd(x, y, c);
            d = TV.MultiplyAdd(x, y, d);
            e = TV.MultiplyAdd(x, y, e);
            f = TV.MultiplyAdd(x, y, f);
            g = TV.MultiplyAdd(x, y, g);
            h = TV.MultiplyAdd(x, y, h);
            i = TV.MultiplyAdd(x, y, i);
            j = TV.MultiplyAdd(x, y, j);
            k = TV.MultiplyAdd(x, y, k);
            l = TV.MultiplyAdd(x, y, l);
        }

        return a + b + c + d + e + f + g + h + i + j + k + l;
    }
}
