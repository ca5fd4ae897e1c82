using System.Text.Json.Serialization;

namespace Finde.Core.Discovery;

/// <summary>A quantity that changes slowly, as energy does under friction. It is never counted.</summary>
/// <param name="DecayRate">
/// The share of its height above rest that it loses in a unit of time. A gain is negative.
/// </param>
public sealed record NearlyConserved(string Expression, double DecayRate)
{
    /// <inheritdoc cref="Formula.Latex"/>
    [JsonInclude]
    internal string? Latex { get; init; }

    /// <inheritdoc cref="Formula.Sympy"/>
    [JsonInclude]
    internal string? Sympy { get; init; }

    internal string Describe() =>
        $"{(DecayRate < 0 ? "grows" : "decays")} at a rate of "
        + $"{Formulas.Expression.Format(Math.Abs(DecayRate))} per unit of time";
}
