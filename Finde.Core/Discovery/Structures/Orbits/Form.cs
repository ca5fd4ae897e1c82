using Finde.Core.Formulas;

namespace Finde.Core.Discovery.Structures.Orbits;

/// <summary>A formula of a familiar kind: the sum of some fixed terms, and of others whose weights are to be fitted.</summary>
/// <param name="Fixed">A kinetic energy's or an angular momentum's terms, each with its sign.</param>
/// <param name="Free">A potential's terms. An angular momentum has none.</param>
/// <param name="Bits">What it takes to name it: more for a less familiar one.</param>
internal sealed record Form((Expression Term, double Weight)[] Fixed, Expression[] Free, double Bits)
{
    /// <summary>Whether its force is linear, so that its orbits are ellipses.</summary>
    public bool IsHarmonic { get; init; }

    public bool IsEnergy => Free.Length > 0;
}
