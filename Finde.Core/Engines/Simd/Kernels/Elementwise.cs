using System.Numerics;
using System.Runtime.CompilerServices;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Finde.Core.Engines.Simd.Kernels;

/// <summary>
/// The passes between matrix products. All operands have the shape of the last, which is the destination.
/// </summary>
internal static unsafe class Elementwise<TV, T>
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>destination = x + y.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Add(Matrix<T> x, Matrix<T> y, Matrix<T> destination)
    {
        T* xs = x.Data,
            ys = y.Data,
            to = destination.Data;
        for (nint i = 0, end = Length(destination); i < end; i += TV.Count)
        {
            (TV.Load(xs + i) + TV.Load(ys + i)).Store(to + i);
        }
    }

    /// <summary>x ← scale·x.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void Scale(double scale, Matrix<T> x)
    {
        TV factor = TV.Of(scale);
        for (T* at = x.Data, end = at + Length(x); at < end; at += TV.Count)
        {
            (factor * TV.Load(at)).Store(at);
        }
    }

    /// <summary>destination = s∘x.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void MultiplyBySlope(Slope<T> slope, Matrix<T> x, Matrix<T> destination)
    {
        T* slopes = slope.Source.Data,
            xs = x.Data,
            to = destination.Data;
        for (nint i = 0, end = Length(destination); i < end; i += TV.Count)
        {
            (SlopeAt(slopes + i, slope.OfTanh) * TV.Load(xs + i)).Store(to + i);
        }
    }

    /// <summary>Each row of the destination = s∘x, for the one row x.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void MultiplyRowBySlope(Slope<T> slope, Matrix<T> x, Matrix<T> destination)
    {
        T* slopes = slope.Source.Data,
            xs = x.Data;
        nint stride = destination.Stride;
        for (T* to = destination.Data, end = to + Length(destination); to < end; to += stride, slopes += stride)
        {
            for (nint i = 0; i < stride; i += TV.Count)
            {
                (SlopeAt(slopes + i, slope.OfTanh) * TV.Load(xs + i)).Store(to + i);
            }
        }
    }

    /// <summary>
    /// Each column of the destination = s∘x, where the one row x has an element for each of its rows.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static void MultiplyColumnBySlope(Slope<T> slope, Matrix<T> x, Matrix<T> destination)
    {
        T* slopes = slope.Source.Data,
            to = destination.Data;
        for (nint row = 0, i = 0; row < destination.Rows; row++)
        {
            TV factor = TV.Broadcast(x.Data + row);
            for (nint end = i + destination.Stride; i < end; i += TV.Count)
            {
                (SlopeAt(slopes + i, slope.OfTanh) * factor).Store(to + i);
            }
        }
    }

    /// <summary>
    /// Where a tangent t meets a cotangent c at a slope: ∂L/∂s (+)= t∘c, and then t ← s∘t and c ← s∘c.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static void SlopeBackward(
        Slope<T> slope,
        Matrix<T> tangent,
        Matrix<T> cotangent,
        bool add,
        Matrix<T> bySlope
    )
    {
        T* slopes = slope.Source.Data,
            ts = tangent.Data,
            cs = cotangent.Data,
            to = bySlope.Data;
        for (nint i = 0, end = Length(bySlope); i < end; i += TV.Count)
        {
            TV s = SlopeAt(slopes + i, slope.OfTanh),
                t = TV.Load(ts + i),
                c = TV.Load(cs + i);
            TV.MultiplyAdd(t, c, add ? TV.Load(to + i) : default).Store(to + i);
            (s * t).Store(ts + i);
            (s * c).Store(cs + i);
        }
    }

    /// <summary>
    /// Turns ∂L/∂h (zero unless <paramref name="add"/>) into ∂L/∂z = f′∘∂L/∂h + ∂s/∂z∘∂L/∂s. For tanh's slope at a point,
    /// ∂s/∂z = −2h(1 − h²); otherwise the units keep it.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static void ActivationBackward(in Units<T> units, Matrix<T> bySlope, bool add, Matrix<T> gradient)
    {
        Slope<T> slope = units.Slope;
        T* slopes = slope.Source.Data,
            given = units.SlopeDerivatives.GetValueOrDefault().Data,
            bySlopes = bySlope.Data,
            to = gradient.Data;
        for (nint i = 0, end = Length(gradient); i < end; i += TV.Count)
        {
            TV s = SlopeAt(slopes + i, slope.OfTanh);
            TV derivative = given == null ? TV.Of(-2) * TV.Load(slopes + i) * s : TV.Load(given + i);
            TV.MultiplyAdd(derivative, TV.Load(bySlopes + i), add ? s * TV.Load(to + i) : default).Store(to + i);
        }
    }

    /// <summary>
    /// destination = Σₖ xₖ, each row of xₖ scaled by its entry in column k of <paramref name="scales"/>.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    public static void CombineRows(Matrix<T> scales, ReadOnlySpan<Matrix<T>> terms, Matrix<T> destination)
    {
        T* scale = scales.Data;
        nint stride = destination.Stride;
        for (nint at = 0, end = Length(destination); at < end; at += stride, scale += scales.Stride)
        {
            nint i = at;
            for (; i + 2 * TV.Count <= at + stride; i += 2 * TV.Count)
            {
                (TV first, TV second) = (default(TV), default(TV));
                for (int k = 0; k < terms.Length; k++)
                {
                    TV factor = TV.Broadcast(scale + k);
                    first = TV.MultiplyAdd(factor, TV.Load(terms[k].Data + i), first);
                    second = TV.MultiplyAdd(factor, TV.Load(terms[k].Data + i + TV.Count), second);
                }

                first.Store(destination.Data + i);
                second.Store(destination.Data + i + TV.Count);
            }

            if (i < at + stride)
            {
                TV sum = default;
                for (int k = 0; k < terms.Length; k++)
                {
                    sum = TV.MultiplyAdd(TV.Broadcast(scale + k), TV.Load(terms[k].Data + i), sum);
                }

                sum.Store(destination.Data + i);
            }
        }
    }

    /// <summary>Each row of x += the one row of <paramref name="row"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void AddToRows(Matrix<T> row, Matrix<T> x)
    {
        T* values = row.Data;
        nint stride = x.Stride;
        for (T* to = x.Data, end = to + Length(x); to < end; to += stride)
        {
            for (nint i = 0; i < stride; i += TV.Count)
            {
                (TV.Load(values + i) + TV.Load(to + i)).Store(to + i);
            }
        }
    }

    /// <summary>Each element of x += the first of <paramref name="value"/>.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void AddToAll(Matrix<T> value, Matrix<T> x)
    {
        TV addend = TV.Broadcast(value.Data);
        for (T* at = x.Data, end = at + Length(x); at < end; at += TV.Count)
        {
            (addend + TV.Load(at)).Store(at);
        }
    }

    /// <summary>The one row of <paramref name="sums"/> += each row of x in turn.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void SumRows(Matrix<T> x, Matrix<T> sums)
    {
        nint stride = x.Stride;
        nint length = Length(x);
        nint i = 0;

        // Four sums at a time hide an addition's latency.
        for (; i + 4 * TV.Count <= stride; i += 4 * TV.Count)
        {
            T* to = sums.Data + i;
            (TV a, TV b, TV c, TV d) = (
                TV.Load(to),
                TV.Load(to + TV.Count),
                TV.Load(to + 2 * TV.Count),
                TV.Load(to + 3 * TV.Count)
            );
            for (T* from = x.Data + i, end = from + length; from < end; from += stride)
            {
                a += TV.Load(from);
                b += TV.Load(from + TV.Count);
                c += TV.Load(from + 2 * TV.Count);
                d += TV.Load(from + 3 * TV.Count);
            }

            a.Store(to);
            b.Store(to + TV.Count);
            c.Store(to + 2 * TV.Count);
            d.Store(to + 3 * TV.Count);
        }

        for (; i < stride; i += TV.Count)
        {
            TV sum = TV.Load(sums.Data + i);
            for (T* from = x.Data + i, end = from + length; from < end; from += stride)
            {
                sum += TV.Load(from);
            }

            sum.Store(sums.Data + i);
        }
    }

    /// <summary>Updates Adam's moments, and replaces the gradient with the step: −rate·m/(√v + ε).</summary>
    [MethodImpl(AggressiveOptimization)]
    public static void AdamStep(in AdamCoefficients step, Matrix<T> first, Matrix<T> second, Matrix<T> gradient)
    {
        TV keep1 = TV.Of(step.Beta1),
            take1 = TV.Of(1 - step.Beta1),
            keep2 = TV.Of(step.Beta2),
            take2 = TV.Of(1 - step.Beta2);
        TV rate = TV.Of(-step.Rate),
            epsilon = TV.Of(step.Epsilon);
        T* ms = first.Data,
            vs = second.Data,
            gs = gradient.Data;
        for (nint i = 0, end = Length(gradient); i < end; i += TV.Count)
        {
            TV g = TV.Load(gs + i),
                m = TV.MultiplyAdd(keep1, TV.Load(ms + i), take1 * g),
                v = TV.MultiplyAdd(keep2, TV.Load(vs + i), take2 * g * g);
            m.Store(ms + i);
            v.Store(vs + i);
            (rate * m / (TV.Sqrt(v) + epsilon)).Store(gs + i);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static nint Length(Matrix<T> matrix) => (nint)matrix.Rows * matrix.Stride;

    [MethodImpl(AggressiveInlining)]
    private static TV SlopeAt(T* source, bool ofTanh)
    {
        TV value = TV.Load(source);
        return ofTanh ? TV.Of(1) - value * value : value;
    }
}
