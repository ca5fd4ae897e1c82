using Finde.Core.Models;
using static Finde.Core.Engines.Torch.ScalarOperations;
using static TorchSharp.torch;

namespace Finde.Core.Engines.Torch;

/// <summary>
/// y = W₃ tanh(W₂ tanh(W₁x + b₁) + b₂) + b₃, and the Jacobian W₃S₂W₂S₁W₁ of y summed over positions. The Jacobian is
/// written out as products, so one ordinary backward pass differentiates it. States come and go as float64 [B, N];
/// inside, dense layers see [B, channels] and convolutions [B, positions, channels].
/// </summary>
internal sealed class TorchNetwork
{
    private readonly NetworkShape _shape;
    private readonly Tensor[] _weights;
    private readonly Tensor[] _biases;

    /// <param name="parameters">
    /// The model's vector. The layers are views of it, so an update in place reaches them.
    /// </param>
    public TorchNetwork(NetworkShape shape, int offset, Tensor parameters)
    {
        Tensor Leaf(int start, params long[] size) =>
            parameters.narrow(0, start, size.Aggregate((a, b) => a * b)).view(size).detach().requires_grad_();

        _shape = shape;
        LayerShape[] layers = shape.Layers(offset);
        _weights = [.. layers.Select(layer => Leaf(layer.Offset, layer.Outputs, layer.FanIn))];
        _biases = [.. layers.Select(layer => Leaf(layer.BiasOffset, layer.Outputs))];
    }

    /// <summary>In the order of the parameter vector.</summary>
    public IEnumerable<Tensor> Leaves => _weights.Zip(_biases).SelectMany(layer => new[] { layer.First, layer.Second });

    private bool IsDense => _shape.Positions == 1;

    /// <summary>
    /// [..., n] × [n, m]. This is how matmul does it, but the binding lets that call's C++ exceptions end the process.
    /// </summary>
    public static Tensor Multiply(Tensor rows, Tensor matrix) =>
        rows.reshape(-1, matrix.shape[0]).mm(matrix).view([.. rows.shape[..^1], -1]);

    /// <summary>y at every position: [B, positions × outputs].</summary>
    public Tensor Output(Tensor u) =>
        Affine(2, Affine(1, Affine(0, Input(u)).tanh()).tanh()).flatten(1).to(ScalarType.Float64);

    /// <summary>y summed over positions: [B, outputs].</summary>
    public Tensor Total(Tensor u) => Output(u).view(-1, _shape.Positions, _shape.Outputs).sum(1);

    /// <summary>[B, outputs, N].</summary>
    public Tensor Jacobian(Tensor u)
    {
        Tensor h1 = Affine(0, Input(u)).tanh();
        Tensor h2 = Affine(1, h1).tanh();
        return Chain(OneMinus(h1 * h1), OneMinus(h2 * h2), _weights[2]);
    }

    /// <summary>
    /// One output's <see cref="Total"/> [B, 1] and its row of the <see cref="Jacobian"/> [B, N], for the price of one.
    /// </summary>
    public (Tensor Total, Tensor Gradient) Component(Tensor u, int output)
    {
        Tensor h1 = Affine(0, Input(u)).tanh();
        Tensor h2 = Affine(1, h1).tanh();
        Tensor weights = _weights[2].narrow(0, output, 1);
        Tensor y = Apply(weights, h2, _biases[2].narrow(0, output, 1)).to(ScalarType.Float64);
        return (IsDense ? y : y.sum(1), Chain(OneMinus(h1 * h1), OneMinus(h2 * h2), weights).squeeze(1));
    }

    /// <summary>The Jacobian with the slopes between u and u + δ: [B, outputs, N].</summary>
    public Tensor DiscreteJacobian(Tensor u, Tensor increment)
    {
        Tensor z1 = Affine(0, Input(u));
        Tensor d1 = Apply(_weights[0], Input(increment));
        Tensor h1 = z1.tanh();
        Tensor s1 = Secant(z1, h1, d1);
        Tensor z2 = Affine(1, h1);
        Tensor d2 = Apply(_weights[1], s1 * d1);
        return Chain(s1, Secant(z2, z2.tanh(), d2), _weights[2]);
    }

    /// <summary>
    /// (tanh(z + d) − tanh z)/d, as (1 − tanh(z + d)·tanh z)·tanh(d)/d, which does not cancel when d is small.
    /// </summary>
    private static Tensor Secant(Tensor z, Tensor h, Tensor d)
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

    /// <summary>W₃S₂W₂S₁W₁, with all outputs in one batch of B × outputs rows.</summary>
    private Tensor Chain(Tensor s1, Tensor s2, Tensor w3)
    {
        Tensor last = IsDense ? w3 : w3.view(-1, 3, _shape.Width).sum(1, keepdim: true);
        Tensor byFirst = ApplyTransposed(_weights[1], s2.unsqueeze(1) * last) * s1.unsqueeze(1);
        return ApplyTransposed(_weights[0], byFirst).flatten(2).to(ScalarType.Float64);
    }

    private Tensor Input(Tensor u) => (IsDense ? u : u.unsqueeze(2)).to(_weights[0].dtype);

    private Tensor Affine(int layer, Tensor x) => Apply(_weights[layer], x, _biases[layer]);

    /// <summary>
    /// A convolution is a product too, with each position laid beside its neighbours. conv1d
    /// may round to TF32 on a GPU, and prints a warning for every call on processors that NNPACK does not know.
    /// </summary>
    private Tensor Apply(Tensor weight, Tensor x, Tensor? bias = null) =>
        nn.functional.linear(IsDense ? x : cat([x.roll(1, 1), x, x.roll(-1, 1)], 2), weight, bias);

    /// <summary>For y of [B, outputs, channels] or [B, outputs, positions, channels].</summary>
    private Tensor ApplyTransposed(Tensor weight, Tensor y)
    {
        Tensor x = Multiply(y, weight);
        return !IsDense && x.chunk(3, 3) is [var left, var middle, var right]
            ? left.roll(-1, 2).Plus(middle).Plus(right.roll(1, 2))
            : x;
    }
}
