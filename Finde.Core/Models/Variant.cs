namespace Finde.Core.Models;

internal enum Variant
{
    /// <summary>The base model alone.</summary>
    Base,

    /// <summary>du/dt = P(M(u)) f̂(u), with M = ∂V/∂u and P(M) = I − Mᵀ(MMᵀ)⁻¹M.</summary>
    CFinde,

    /// <summary>u′ − u = P(M̄(u′, u)) δ̂, with the base model's step δ̂ and the discrete Jacobian M̄.</summary>
    DFinde,

    /// <summary>The base model's step, corrected by <see cref="NeuralProjection"/>.</summary>
    Npm,
}
