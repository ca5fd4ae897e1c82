using Finde.Core.Models;
using static TorchSharp.torch;

namespace Finde.Core.Engines.Torch;

/// <summary>
/// At a depth of two, y = W₃ f(W₂ f(W₁x + b₁) + b₂) + b₃, and the Jacobian W₃S₂W₂S₁W₁ of y summed over positions. The Jacobian is
/// written out as products, so one ordinary backward pass differentiates it. States come and go as float64 [B, N];
/// inside, dense layers see [B, channels] and convolutions [B, positions, channels].
/// </summary>
internal sealed class TorchNetwork
{
    private readonly NetworkShape _shape;
    private readonly TorchActivation _activation;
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
        _activation = TorchActivation.Of(shape.Activation);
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
    public Tensor Output(Tensor u) => Affine(_shape.Depth, Hidden(u)[^1].Values).flatten(1).to(ScalarType.Float64);

    /// <summary>y summed over positions: [B, outputs].</summary>
    public Tensor Total(Tensor u) => Output(u).view(-1, _shape.Positions, _shape.Outputs).sum(1);

    /// <summary>[B, outputs, N].</summary>
    public Tensor Jacobian(Tensor u) => Chain(Slopes(Hidden(u)), _weights[^1]);

    /// <summary>
    /// One output's <see cref="Total"/> [B, 1] and its row of the <see cref="Jacobian"/> [B, N], for the price of one.
    /// </summary>
    public (Tensor Total, Tensor Gradient) Component(Tensor u, int output)
    {
        (Tensor Sums, Tensor Values)[] hidden = Hidden(u);
        Tensor weights = _weights[^1].narrow(0, output, 1);
        Tensor y = Apply(weights, hidden[^1].Values, _biases[^1].narrow(0, output, 1)).to(ScalarType.Float64);
        return (IsDense ? y : y.sum(1), Chain(Slopes(hidden), weights).squeeze(1));
    }

    /// <summary>The Jacobian with the slopes between u and u + δ: [B, outputs, N].</summary>
    public Tensor DiscreteJacobian(Tensor u, Tensor increment)
    {
        var slopes = new Tensor[_shape.Depth];
        Tensor below = Input(u);
        Tensor? change = null;
        for (int i = 0; i < slopes.Length; i++)
        {
            Tensor sums = Affine(i, below);
            change = Apply(_weights[i], change is null ? Input(increment) : slopes[i - 1] * change);
            below = _activation.Value(sums);
            slopes[i] = _activation.Secant(sums, below, change);
        }

        return Chain(slopes, _weights[^1]);
    }

    /// <summary>Each hidden layer, before and after its activation.</summary>
    private (Tensor Sums, Tensor Values)[] Hidden(Tensor u)
    {
        var hidden = new (Tensor Sums, Tensor Values)[_shape.Depth];
        for (int i = 0; i < hidden.Length; i++)
        {
            Tensor sums = Affine(i, i == 0 ? Input(u) : hidden[i - 1].Values);
            hidden[i] = (sums, _activation.Value(sums));
        }

        return hidden;
    }

    private Tensor[] Slopes((Tensor Sums, Tensor Values)[] hidden) =>
        Array.ConvertAll(hidden, layer => _activation.Slope(layer.Sums, layer.Values));

    /// <summary>W₃S₂W₂S₁W₁, with all outputs in one batch of B × outputs rows.</summary>
    private Tensor Chain(Tensor[] slopes, Tensor lastWeights)
    {
        Tensor last = IsDense ? lastWeights : lastWeights.view(-1, 3, _shape.Width).sum(1, keepdim: true);
        Tensor above = slopes[^1].unsqueeze(1) * last;
        for (int i = slopes.Length - 2; i >= 0; i--)
        {
            above = ApplyTransposed(_weights[i + 1], above) * slopes[i].unsqueeze(1);
        }

        return ApplyTransposed(_weights[0], above).flatten(2).to(ScalarType.Float64);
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
