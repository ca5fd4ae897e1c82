using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>A function with its first two derivatives.</summary>
internal interface ISmoothFunction<TV>
{
    /// <summary>Whether it follows from tanh(x/2), which is quicker to take of a whole layer at once.</summary>
    static abstract bool UsesHalfTanh { get; }

    /// <param name="t">tanh(x/2), if it uses that.</param>
    static abstract (TV Value, TV Slope, TV Curvature) At(TV x, TV t);
}

/// <summary>Any smooth function as an activation. Its slope between two points follows the <see cref="SecantRule"/>.</summary>
internal sealed unsafe class SmoothActivation<TV, T, TFunction> : IActivation<T>
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TFunction : struct, ISmoothFunction<TV>
{
    private readonly (double Share, double Weight)[] _rule =
        typeof(T) == typeof(double) ? SecantRule.ForFloat64 : SecantRule.ForFloat32;

    public void Activate(Matrix<T> bias, in Units<T> units, int rows) =>
        Activate(new(bias, byRow: false), units.Values.Top(rows), units.Slopes!.Value, units.SlopeDerivatives);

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

    public Slope<T> ActivateRings(Matrix<T> bias, Matrix<T> values, Matrix<T> slopes)
    {
        Activate(new(bias, byRow: true), values, slopes, curvatures: null);
        return new(slopes);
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
                TV h = At(z).Value;
                TV sigma = MeanSlope(z, d).Mean;
                if (!TV.AllLess(d * d, limit))
                {
                    TV quotient = (At(z + d).Value - h) * (TV.Of(1) / d);
                    sigma = TV.WhereLess(d * d, limit, sigma, quotient);
                }

                h.Store(values.Data + i);
                sigma.Store(slope.Data + i);
                (sigma * d).Store(change.Data + i);
            }
        }
    }

    /// <summary>The slopes' room holds tanh(x/2) until they take its place.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static void Activate(Bias<T> bias, Matrix<T> values, Matrix<T> slopes, Matrix<T>? curvatures)
    {
        if (TFunction.UsesHalfTanh)
        {
            TanhLayer<TV, T>.Apply(values, bias, 0.5, slopes);
        }

        T* zs = values.Data;
        T* ss = slopes.Data;
        T* cs = curvatures.GetValueOrDefault().Data;
        nint stride = values.Stride;
        for (nint row = 0, at = 0; row < values.Rows; row++)
        {
            for (nint i = 0; i < stride; i += TV.Count, at += TV.Count)
            {
                (TV value, TV slope, TV curvature) = TFunction.At(
                    TV.Load(zs + at) + bias.At<TV>(row, i),
                    TV.Load(ss + at)
                );
                value.Store(zs + at);
                slope.Store(ss + at);
                if (cs != null)
                {
                    curvature.Store(cs + at);
                }
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static (TV Value, TV Slope, TV Curvature) At(TV x) =>
        TFunction.At(x, TFunction.UsesHalfTanh ? TanhPipeline<TV, T>.Of(TV.Of(0.5) * x) : default);

    [MethodImpl(AggressiveInlining)]
    private static (TV Value, TV Slope) Keep(TV z, in Units<T> units, nint at)
    {
        (TV value, TV slope, _) = At(z);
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
            (_, TV slope, TV curvature) = At(TV.MultiplyAdd(TV.Of(share), d, z));
            mean = TV.MultiplyAdd(TV.Of(weight), slope, mean);
            byStart = TV.MultiplyAdd(TV.Of(weight * (1 - share)), curvature, byStart);
            byEnd = TV.MultiplyAdd(TV.Of(weight * share), curvature, byEnd);
        }

        return (mean, byStart, byEnd);
    }
}
