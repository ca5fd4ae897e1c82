using Finde.Core.Models;
using static Finde.Core.Engines.Torch.ScalarOperations;
using static TorchSharp.torch;

namespace Finde.Core.Engines.Torch;

/// <summary>An <see cref="Activation"/>, with its slopes written out.</summary>
internal abstract class TorchActivation
{
    public static TorchActivation Of(Activation activation) =>
        activation switch
        {
            Activation.Softplus => new Softplus(),
            Activation.Silu => new Silu(),
            Activation.Sine => new Sine(),
            _ => new Tanh(),
        };

    public abstract Tensor Value(Tensor z);

    /// <param name="h">The value at z, where the caller has it.</param>
    public abstract Tensor Slope(Tensor z, Tensor? h = null);

    /// <summary>(f(z + d) − h)/d for h = f(z), by the <see cref="SecantRule"/>.</summary>
    public virtual Tensor Secant(Tensor z, Tensor h, Tensor d)
    {
        // The quotient gets a harmless divisor where it is not chosen, or its NaN would reach the gradient.
        Tensor near = d.Squared().LessThan(SecantRule.Radius * SecantRule.Radius);
        Tensor quotient = (Value(z.Plus(d)) - h) / d.MaskedFill(near, 1);
        Tensor mean = zeros_like(z);
        foreach (
            (double share, double weight) in d.dtype == ScalarType.Float32
                ? SecantRule.ForFloat32
                : SecantRule.ForFloat64
        )
        {
            mean = mean.Plus(weight, Slope(z.Plus(share, d)));
        }

        return where(near, mean, quotient);
    }

    private sealed class Softplus : TorchActivation
    {
        /// <summary>(z + |z|)/2 − log sigmoid |z|, which cannot overflow.</summary>
        public override Tensor Value(Tensor z)
        {
            Tensor size = z.abs();
            return z.Plus(size).Times(0.5) - size.sigmoid().log();
        }

        public override Tensor Slope(Tensor z, Tensor? h = null) => z.sigmoid();
    }

    private sealed class Silu : TorchActivation
    {
        public override Tensor Value(Tensor z) => z * z.sigmoid();

        public override Tensor Slope(Tensor z, Tensor? h = null)
        {
            Tensor logistic = z.sigmoid();
            return logistic.PlusProduct(z * logistic, OneMinus(logistic));
        }
    }

    private sealed class Sine : TorchActivation
    {
        public override Tensor Value(Tensor z) => z.sin();

        public override Tensor Slope(Tensor z, Tensor? h = null) => z.cos();
    }

    private sealed class Tanh : TorchActivation
    {
        public override Tensor Value(Tensor z) => z.tanh();

        public override Tensor Slope(Tensor z, Tensor? h = null) => OneMinus((h ?? Value(z)).Squared());

        /// <summary>
        /// (tanh(z + d) − tanh z)/d, as (1 − tanh(z + d)·tanh z)·tanh(d)/d, which does not cancel when d is small.
        /// </summary>
        public override Tensor Secant(Tensor z, Tensor h, Tensor d)
        {
            // Each branch gets a harmless argument where it is not chosen, or its NaN would reach the gradient.
            Tensor near = d.Squared().LessThan(TanhSeries.Radius * TanhSeries.Radius);
            Tensor far = d.MaskedFill(near, 1);
            Tensor square = (d * near).Squared();
            ReadOnlySpan<double> terms =
            [
                TanhSeries.C7,
                TanhSeries.C6,
                TanhSeries.C5,
                TanhSeries.C4,
                TanhSeries.C3,
                TanhSeries.C2,
                TanhSeries.C1,
            ];
            terms = d.dtype == ScalarType.Float32 ? terms[3..] : terms;
            Tensor series = square.Times(terms[0]);
            foreach (double term in terms[1..])
            {
                series = series.Plus(term) * square;
            }

            return OneMinus(z.Plus(d).tanh() * h) * where(near, series.Plus(1), far.tanh() / far);
        }
    }
}
