using Finde.Core.Discovery.Judging;

namespace Finde.Core.Discovery.Structures.Networks;

/// <summary>
/// Proposes sums of species with small whole weights. One run leaves many sums nearly constant, but few of them have
/// such weights. Totals of different sizes are kept to different errors, so the search is made at each level of error.
/// </summary>
/// <param name="holds">Whether a sum is constant beyond chance.</param>
internal sealed class RelationSearch(Concentrations data, Func<Relation, bool> holds, ParallelOptions parallel)
{
    private const double LevelRatio = 8;

    /// <summary>A total's error may be this many times that of its largest member.</summary>
    private const double MaxErrorPerMember = 32;

    /// <summary>Among more species, reduction is slow and misses even short vectors.</summary>
    private const int MaxLatticeSpecies = 100;

    /// <summary>Among fewer species, reduction misses nothing that a non-negative fit would find.</summary>
    private const int MinFittedSpecies = 30;

    /// <summary>A fit's weights are tried at up to this multiple, since its anchor's own weight is unknown.</summary>
    private const int MaxAnchorWeight = 4;

    /// <summary>In units of the error. A larger constraint binds no tighter on small weights, and costs accuracy.</summary>
    private const double MaxConstraint = 1e6;

    /// <summary>These bound the time: the passes over all levels, and the short sums for each species.</summary>
    private const int MaxRounds = 4;
    private const int MaxShortSums = 30;

    private static readonly double[] Stages = [1e2, 1e4, MaxConstraint];

    private readonly HashSet<int[]> _seen = new(Weights.Comparer);
    private readonly List<Relation> _proposed = [];

    /// <summary>Whether each species is in a constant sum that has only positive weights.</summary>
    private readonly bool[] _isPlaced = new bool[data.Count];

    public Relation[] Run()
    {
        if (data.Count >= MinFittedSpecies)
        {
            ProposeShortSums();
        }

        // Each total that is found leaves fewer species to choose the next from.
        int placed = -1;
        for (int round = 0; round < MaxRounds && _isPlaced.Count(true) > placed; round++)
        {
            placed = _isPlaced.Count(true);
            for (double level = data.Species.Min(Error); level < data.Motions.Max(); level *= LevelRatio)
            {
                SearchAt(level, isThorough: round == 0);
            }
        }

        // A closed system's mass may have too many members for either method.
        Propose([.. data.Species.Select(_ => 1)]);
        Propose([.. _isPlaced.Select(isPlaced => isPlaced ? 0 : 1)]);
        return [.. _proposed];
    }

    private static double Error(Species species) => Math.Max(species.Rounding, species.Noise);

    private void ProposeShortSums()
    {
        foreach (int[] members in new ShortSums(data).Find(parallel.CancellationToken).Take(MaxShortSums * data.Count))
        {
            var weights = new int[data.Count];
            Array.ForEach(members, member => weights[member]++);
            Propose(weights);
        }
    }

    /// <summary>A species that is there from the start is most often a free form, which is in one total only.</summary>
    private bool IsSpent(int species) => _isPlaced[species] && data.Species[species].Values[0] != 0;

    /// <param name="isThorough">Whether to search the species that seem spent as well.</param>
    private void SearchAt(double level, bool isThorough)
    {
        bool IsResolved(int i) => data.Motions[i] > level && Error(data.Species[i]) <= LevelRatio * level;

        int[] species = [.. Enumerable.Range(0, data.Count).Where(IsResolved).OrderBy(i => -data.Motions[i])];
        species = isThorough ? species : [.. species.Where(i => !IsSpent(i))];
        bool isDone = (!isThorough || data.Count > MaxLatticeSpecies) && species.All(i => _isPlaced[i]);
        if (isDone || species.Length < 2 || !species.Any(i => CanLead(i, level)))
        {
            return;
        }

        if (species.Length >= MinFittedSpecies)
        {
            Fit(species, level);
        }

        int[] reduced = species.Length <= MaxLatticeSpecies ? species : [.. species.Where(i => !_isPlaced[i])];
        if (reduced.Length is >= 2 and <= MaxLatticeSpecies)
        {
            Reduce(reduced, level);
        }
    }

    /// <summary>Whether a total whose largest member is this species could have so large an error.</summary>
    private bool CanLead(int species, double level)
    {
        Species one = data.Species[species];
        return level <= MaxErrorPerMember * Math.Max(Error(one), TotalPolicy.SolverError * one.Peak);
    }

    private Modes ModesOf(int[] species, double level) => Modes.Of(species.Select(i => data.Species[i].Changes), level);

    private void Reduce(int[] species, double level)
    {
        Modes modes = ModesOf(species, level);
        var lattice = new Lattice(species.Length, parallel.CancellationToken);
        foreach (double largest in Stages)
        {
            lattice.Reduce(modes.InUnitsOf(level, largest));
        }

        foreach (double[] vector in lattice.Basis)
        {
            Propose(species, vector, 1);
        }
    }

    /// <summary>For each species in no total yet, the lightest non-negative sum that holds it and stays constant.</summary>
    private void Fit(int[] species, double level)
    {
        double[][] constraints = ModesOf(species, level).InUnitsOf(level, MaxConstraint);
        foreach ((int place, int anchor) in species.Index())
        {
            parallel.CancellationToken.ThrowIfCancellationRequested();
            if (_isPlaced[anchor] || !CanLead(anchor, level))
            {
                continue;
            }

            // A sliver of a large species must cost as much as the whole of a small one that it could stand in for.
            double[] costs = [.. species.Select(i => Math.Max(1, data.Motions[i] / data.Motions[anchor]))];
            double[] fitted = NonNegativeFit.Solve([.. constraints, costs], place);
            for (int multiple = 1; multiple <= MaxAnchorWeight && !_isPlaced[anchor]; multiple++)
            {
                Propose(species, fitted, multiple);
            }
        }
    }

    private void Propose(int[] species, double[] vector, int multiple)
    {
        if (vector.All(weight => Math.Abs(multiple * weight) <= TotalPolicy.MaxWeight))
        {
            var weights = new int[data.Count];
            foreach ((int index, double weight) in species.Zip(vector))
            {
                weights[index] = (int)Math.Round(multiple * weight);
            }

            Propose(weights);
        }
    }

    private void Propose(int[] weights)
    {
        weights = Weights.Normal(weights);
        if (weights.All(weight => weight == 0) || !_seen.Add(weights))
        {
            return;
        }

        var relation = new Relation(weights, data);
        _proposed.Add(relation);
        if (relation.IsNonNegative && holds(relation))
        {
            Array.ForEach(relation.Members, member => _isPlaced[member] = true);
        }
    }
}
