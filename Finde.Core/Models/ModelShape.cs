using System.Text.Json.Serialization;

namespace Finde.Core.Models;

internal enum BaseModel
{
    /// <summary>The network is the field.</summary>
    Node,

    /// <summary>The network is H(q, v), and the field is (∂H/∂v, −∂H/∂q).</summary>
    Hnn,
}

internal enum Variant
{
    /// <summary>The base model alone.</summary>
    Base,

    /// <summary>du/dt = P(M(u)) f̂(u), with M = ∂V/∂u and P(M) = I − Mᵀ(MMᵀ)⁻¹M.</summary>
    CFinde,

    /// <summary>u′ − u = P(M̄(u′, u)) δ̂, with the base model's step δ̂ and the discrete Jacobian M̄.</summary>
    DFinde,
}

/// <summary>A model without its weights. The parameters are one vector: the base network's, then those of V.</summary>
/// <param name="SecondOrder">The state is (q, v) with dq/dt = v, and a NODE learns only dv/dt.</param>
/// <param name="Periodic">The state samples a ring, and the NODE and V are convolutional.</param>
internal sealed record ModelShape(int Dimension, int Width, BaseModel Base, Variant Variant, int K, bool SecondOrder = false, bool Periodic = false)
{
    /// <summary>
    /// The orthonormal gradients of those of the K invariants that are linear and fixed, [count, N]. They come first, and
    /// the network learns the rest. Prediction projects along all K. Training leaves the motion along these in the loss:
    /// an HNN that is never told to conserve momentum never learns that position does not matter, and fails once it drifts.
    /// </summary>
    public double[] LinearInvariants { get; init; } = [];

    [JsonIgnore]
    public int Learned => K - LinearInvariants.Length / Dimension;

    [JsonIgnore]
    public NetworkShape BaseNetwork => Base switch
    {
        BaseModel.Hnn => new(1, Dimension, Width, 1),
        _ when Periodic => new(Dimension, 1, Width, 1),
        _ => new(1, Dimension, Width, SecondOrder ? Dimension / 2 : Dimension),
    };

    /// <summary>The learned part of V. A convolutional one is summed over the ring.</summary>
    [JsonIgnore]
    public NetworkShape? InvariantNetwork => Learned == 0 ? null : Periodic ? new(Dimension, 1, Width, Learned) : new(1, Dimension, Width, Learned);

    [JsonIgnore]
    public int Parameters => BaseNetwork.Parameters + (InvariantNetwork?.Parameters ?? 0);

    /// <summary>Every layer in the order of the parameter vector.</summary>
    [JsonIgnore]
    public IEnumerable<LayerShape> Layers => BaseNetwork.Layers(0).Concat(InvariantNetwork?.Layers(BaseNetwork.Parameters) ?? []);
}
