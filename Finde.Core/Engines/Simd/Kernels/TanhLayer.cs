using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>Takes a whole layer through the <see cref="TanhPipeline{TV, T}"/>.</summary>
internal static unsafe class TanhLayer<TV, T>
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>destination = tanh(scale·(z + bias)). The two matrices may be one.</summary>
    public static void Apply(Matrix<T> z, Bias<T> bias, double scale, Matrix<T> destination)
    {
        // A pipeline must be filled before it drains.
        int half = z.Rows / 2;
        int piped = half * z.Stride >= TanhPipeline<TV, T>.Lag * TV.Count ? 2 * half : 0;
        if (piped > 0)
        {
            ApplyToHalves(z.Top(piped), bias, TV.Of(scale), destination.Data);
        }

        ApplyFrom(piped, z, bias, TV.Of(scale), destination.Data);
    }

    /// <summary>The upper and the lower rows each have a pipeline, since one leaves the processor half idle.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void ApplyToHalves(Matrix<T> z, Bias<T> bias, TV scale, T* destination)
    {
        TanhPipeline<TV, T> upper = default;
        TanhPipeline<TV, T> lower = default;
        nint half = z.Rows / 2;
        nint stride = z.Stride;
        nint apart = half * stride;
        T* from = z.Data;
        T* to = destination - TanhPipeline<TV, T>.Lag * TV.Count;
        for (nint row = 0; row < half; row++)
        {
            for (nint i = 0; i < stride; i += TV.Count, from += TV.Count, to += TV.Count)
            {
                TV above = upper.Push(scale * (TV.Load(from) + bias.At<TV>(row, i)));
                TV below = lower.Push(scale * (TV.Load(from + apart) + bias.At<TV>(row + half, i)));
                if (to >= destination)
                {
                    above.Store(to);
                    below.Store(to + apart);
                }
            }
        }

        for (; to < destination + apart; to += TV.Count)
        {
            upper.Push(default).Store(to);
            lower.Push(default).Store(to + apart);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private static void ApplyFrom(int firstRow, Matrix<T> z, Bias<T> bias, TV scale, T* destination)
    {
        nint stride = z.Stride;
        for (nint row = firstRow, at = row * stride; row < z.Rows; row++)
        {
            for (nint i = 0; i < stride; i += TV.Count, at += TV.Count)
            {
                TanhPipeline<TV, T>.Of(scale * (TV.Load(z.Data + at) + bias.At<TV>(row, i))).Store(destination + at);
            }
        }
    }
}
