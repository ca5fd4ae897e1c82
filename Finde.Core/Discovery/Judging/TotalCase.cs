using Finde.Core.Discovery.Structures.Networks;

namespace Finde.Core.Discovery.Judging;

/// <summary>What the <see cref="TotalPolicy"/> is told about a sum of species.</summary>
/// <param name="Names">Of the species.</param>
internal sealed record TotalCase(Relation Sum, Surprise Surprise, IReadOnlyList<string> Names)
{
    /// <summary>If the run began near an equilibrium, the members of the sums that creep.</summary>
    public HashSet<int> Resting { get; init; } = [];

    /// <summary>The species that could be in it or not, for all the data shows, and are in no total of their own.</summary>
    public int[] Hidden { get; init; } = [];

    /// <summary>Other sums that fit as well.</summary>
    public IEnumerable<Relation> Rivals { get; init; } = [];

    /// <summary>How many sets of equal species it gives unequal weights.</summary>
    public int BrokenSymmetries { get; init; }

    /// <summary>The other non-negative sums that are constant.</summary>
    public IReadOnlyList<Relation> Others { get; init; } = [];
}
