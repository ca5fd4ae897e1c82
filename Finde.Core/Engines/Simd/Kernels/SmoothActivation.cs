using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>A function with its first two derivatives.</summary>
internal interface ISmoothFunction<TV>
{
    static abstract (TV Value, TV Slope, TV Curvature) At(TV x);
}

/// <summary>Any smooth function as an activation. Its slope between two points follows the <see cref="SecantRule"/>.</summary>
internal sealed unsafe class SmoothActivation<TV, T, TFunction> : IActivation<T>
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TFunction : struct, ISmoothFunction<TV>
{
    private readonly (double Share, double Weight)[] _rule =
        typeof(T) == typeof(double) ? SecantRule.ForFloat64 : SecantRule.ForFloat32;

    [MethodImpl(AggressiveOptimization)]
    public void Activate(Matrix<T> bias, in Units<T> units, int rows)
    {
        T* values = units.Values.Data,
            slopes = units.Slopes.GetValueOrDefault().Data,
            curvatures = units.SlopeDerivatives.GetValueOrDefault().Data;
        nint stride = units.Values.Stride;
        for (nint i = 0, end = rows * stride; i < end; )
        {
            for (T* shift = bias.Data; shift < bias.Data + stride; shift += TV.Count, i += TV.Count)
            {
                (TV value, TV slope, TV curvature) = TFunction.At(TV.Load(values + i) + TV.Load(shift));
                value.Store(values + i);
                slope.Store(slopes + i);
                if (curvatures != null)
                {
                    curvature.Store(curvatures + i);
                }
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public void ActivateBetween(Matrix<T> bias, in Units<T> start, in Units<T> end, Matrix<T> change, Matrix<T> slope)
    {
        TV limit = TV.Of(SecantRule.Radius * SecantRule.Radius);
        for (nint i = 0, last = (nint)change.Rows * change.Stride; i < last; )
        {
            for (T* shift = bias.Data; shift < bias.Data + change.Stride; shift += TV.Count, i += TV.Count)
            {
                TV z = TV.Load(start.Values.Data + i) + TV.Load(shift);
                TV d = TV.Load(change.Data + i);
                (TV h, TV startSlope) = Keep(z, start, i);
                (TV hNext, TV endSlope) = Keep(z + d, end, i);
                (TV mean, TV byStart, TV byEnd) = MeanSlope(z, d);

                TV square = d * d;
                TV reciprocal = TV.Of(1) / d;
                TV sigma = TV.WhereLess(square, limit, mean, (hNext - h) * reciprocal);
                byStart = TV.WhereLess(square, limit, byStart, (sigma - startSlope) * reciprocal);
                byEnd = TV.WhereLess(square, limit, byEnd, (endSlope - sigma) * reciprocal);
                sigma.Store(slope.Data + i);
                (sigma * d).Store(change.Data + i);
                byStart.Store(start.SlopeDerivatives.GetValueOrDefault().Data + i);
                byEnd.Store(end.SlopeDerivatives.GetValueOrDefault().Data + i);
            }
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public Slope<T> ActivateRings(Matrix<T> bias, Matrix<T> values, Matrix<T>? slopes)
    {
        T* zs = values.Data;
        T* kept = slopes.GetValueOrDefault().Data;
        for (nint unit = 0, i = 0; unit < values.Rows; unit++)
        {
            TV shift = TV.Broadcast(bias.Data + unit);
            for (nint end = i + values.Stride; i < end; i += TV.Count)
            {
                (TV value, TV slope, _) = TFunction.At(TV.Load(zs + i) + shift);
                value.Store(zs + i);
                if (kept != null)
                {
                    slope.Store(kept + i);
                }
            }
        }

        return new(slopes.GetValueOrDefault());
    }

    [MethodImpl(AggressiveOptimization)]
    public void ActivateRingsBetween(
        Matrix<T> bias,
        Matrix<T> values,
        Matrix<T> change,
        Matrix<T> spare,
        Matrix<T> slope
    )
    {
        TV limit = TV.Of(SecantRule.Radius * SecantRule.Radius);
        for (nint unit = 0, i = 0; unit < values.Rows; unit++)
        {
            TV shift = TV.Broadcast(bias.Data + unit);
            for (nint end = i + values.Stride; i < end; i += TV.Count)
            {
                TV z = TV.Load(values.Data + i) + shift;
                TV d = TV.Load(change.Data + i);
                TV h = TFunction.At(z).Value;
                TV sigma = MeanSlope(z, d).Mean;
                if (!TV.AllLess(d * d, limit))
                {
                    TV quotient = (TFunction.At(z + d).Value - h) * (TV.Of(1) / d);
                    sigma = TV.WhereLess(d * d, limit, sigma, quotient);
                }

                h.Store(values.Data + i);
                sigma.Store(slope.Data + i);
                (sigma * d).Store(change.Data + i);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static (TV Value, TV Slope) Keep(TV z, in Units<T> units, nint at)
    {
        (TV value, TV slope, _) = TFunction.At(z);
        value.Store(units.Values.Data + at);
        slope.Store(units.Slopes.GetValueOrDefault().Data + at);
        return (value, slope);
    }

    /// <summary>The mean of f′ from z to z + d, and its derivatives by those two ends.</summary>
    [MethodImpl(AggressiveInlining)]
    private (TV Mean, TV ByStart, TV ByEnd) MeanSlope(TV z, TV d)
    {
        (TV mean, TV byStart, TV byEnd) = (default(TV), default(TV), default(TV));
        foreach ((double share, double weight) in _rule)
        {
            (_, TV slope, TV curvature) = TFunction.At(TV.MultiplyAdd(TV.Of(share), d, z));
            mean = TV.MultiplyAdd(TV.Of(weight), slope, mean);
            byStart = TV.MultiplyAdd(TV.Of(weight * (1 - share)), curvature, byStart);
            byEnd = TV.MultiplyAdd(TV.Of(weight * share), curvature, byEnd);
        }

        return (mean, byStart, byEnd);
    }
}
