using Finde.Core.Discovery.Judging;

namespace Finde.Core.Discovery.Structures.Networks;

/// <summary>Finds the other weights that would keep a total about as constant.</summary>
/// <param name="blurs">Sums that are small, though not constant to their own members' precision.</param>
internal sealed class Rivals(Concentrations data, IReadOnlyList<Relation> blurs)
{
    /// <summary>The species that move too little to show in the total, whatever their weight.</summary>
    public int[] Hidden(Relation total) =>
        [.. Enumerable.Range(0, data.Count).Where(i => IsWithinReach(data.Motions[i], total) && Hides(total, i))];

    /// <summary>The non-negative sums that differ from the total in more than hidden species, and fit as well.</summary>
    public IEnumerable<Relation> Of(Relation total)
    {
        int[] hidden = Hidden(total);
        IEnumerable<Relation> changes = blurs
            .Concat(Exchanges(total))
            .Where(change => IsWithinReach(change.Scatter, total) && !change.Members.Any(hidden.Contains))
            .Where(change => !TotalPolicy.IsSteady(change));
        return changes.SelectMany(change => Fitting(total, change.Weights));
    }

    /// <summary>A larger change cannot be cancelled by the total's own error.</summary>
    private static bool IsWithinReach(double change, Relation total) =>
        change <= (TotalPolicy.RivalError + 1) * total.Error;

    private bool Hides(Relation total, int species) => Fitting(total, Unit(species)).Any();

    private IEnumerable<Relation> Fitting(Relation total, int[] change)
    {
        int[][] both = [Weights.Combine(1, total.Weights, 1, change), Weights.Combine(1, total.Weights, -1, change)];
        return both.Where(Weights.IsNonNegative)
            .Select(weights => new Relation(weights, data))
            .Where(rival => rival.Scatter <= TotalPolicy.RivalError * total.Error);
    }

    /// <summary>Each member's sum with, and difference from, each species that moves about as far.</summary>
    private IEnumerable<Relation> Exchanges(Relation total) =>
        from member in total.Members
        from other in Enumerable.Range(0, data.Count)
        where other != member && IsWithinReach(Math.Abs(data.Motions[member] - data.Motions[other]), total)
        from sign in (int[])[1, -1]
        select new Relation(Weights.Combine(1, Unit(member), sign, Unit(other)), data);

    private int[] Unit(int species)
    {
        var weights = new int[data.Count];
        weights[species] = 1;
        return weights;
    }
}
