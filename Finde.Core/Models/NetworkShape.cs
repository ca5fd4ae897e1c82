namespace Finde.Core.Models;

/// <summary>
/// <see cref="Depth"/> hidden layers of <paramref name="Width"/> units and a linear one, applied at each of <paramref name="Positions"/>
/// places on a ring. With one position it is a dense network; with more, each layer also sees both neighbours.
/// </summary>
internal sealed record NetworkShape(int Positions, int Inputs, int Width, int Outputs)
{
    /// <summary>That of the paper's networks.</summary>
    public const int DefaultDepth = 2;
    public const int MaxDepth = 6;

    public int Depth { get; init; } = DefaultDepth;

    public Activation Activation { get; init; }

    public int Taps => Positions == 1 ? 1 : 3;

    public int Parameters => Layers(0)[^1].End;

    /// <param name="offset">Where the network begins in the model's parameter vector.</param>
    public LayerShape[] Layers(int offset)
    {
        var layers = new LayerShape[Depth + 1];
        for (int i = 0; i <= Depth; i++)
        {
            layers[i] = new(
                i == 0 ? offset : layers[i - 1].End,
                Taps,
                i == 0 ? Inputs : Width,
                i == Depth ? Outputs : Width
            );
        }

        return layers;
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
