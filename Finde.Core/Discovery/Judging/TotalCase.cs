using Finde.Core.Discovery.Structures.Networks;

namespace Finde.Core.Discovery.Judging;

/// <summary>What the <see cref="TotalPolicy"/> is told about a sum of species.</summary>
/// <param name="Names">Of the species.</param>
internal sealed record TotalCase(Relation Sum, Surprise Surprise, IReadOnlyList<string> Names)
{
    /// <summary>Whether the run began near an equilibrium, and its solver is known to keep totals to their rounding.</summary>
    public bool MustBeExact { get; init; }

    /// <summary>The species that could be in it or not, for all the data shows, and are in no total of their own.</summary>
    public int[] Hidden { get; init; } = [];

    /// <summary>Other sums that fit as well.</summary>
    public IEnumerable<Relation> Rivals { get; init; } = [];

    /// <summary>How many sets of equal species it gives unequal weights.</summary>
    public int BrokenSymmetries { get; init; }

    /// <summary>The other non-negative sums that are constant.</summary>
    public IReadOnlyList<Relation> Others { get; init; } = [];
}
