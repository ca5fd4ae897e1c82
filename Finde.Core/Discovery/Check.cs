using System.Text.Json.Serialization;

namespace Finde.Core.Discovery;

/// <summary>The answer to "is this conserved?".</summary>
/// <param name="Expression">The formula, with its constants fitted.</param>
/// <param name="Drift">As a <see cref="Formula"/>'s, over all series. Null if it is undefined on some row.</param>
/// <param name="Rule">The rule that it breaks, or null if it passed.</param>
public sealed record Check(string Expression, bool Passed, double? Drift, string? Rule, string Reason)
{
    /// <inheritdoc cref="Formula.Latex"/>
    [JsonInclude]
    internal string? Latex { get; init; }

    /// <inheritdoc cref="Formula.Sympy"/>
    [JsonInclude]
    internal string? Sympy { get; init; }
}
