namespace Finde.Core.Models;

/// <summary>
/// Two tanh layers of <paramref name="Width"/> units and a linear one, applied at each of <paramref name="Positions"/>
/// places on a ring. With one position it is a dense network; with more, each layer also sees both neighbours.
/// </summary>
internal sealed record NetworkShape(int Positions, int Inputs, int Width, int Outputs)
{
    public int Taps => Positions == 1 ? 1 : 3;

    public int Parameters => Layers(0)[^1].End;

    /// <param name="offset">Where the network begins in the model's parameter vector.</param>
    public LayerShape[] Layers(int offset)
    {
        var first = new LayerShape(offset, Taps, Inputs, Width);
        var second = new LayerShape(first.End, Taps, Width, Width);
        return [first, second, new LayerShape(second.End, Taps, Width, Outputs)];
    }
}

/// <summary>
/// A layer's place in the parameter vector: weights [outputs, taps, inputs], then biases [outputs]. Tap 0 is the left
/// neighbour.
/// </summary>
internal sealed record LayerShape(int Offset, int Taps, int Inputs, int Outputs)
{
    public int FanIn => Taps * Inputs;

    public int Weights => Outputs * FanIn;

    public int BiasOffset => Offset + Weights;

    public int End => BiasOffset + Outputs;
}
