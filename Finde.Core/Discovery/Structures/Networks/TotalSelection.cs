using Finde.Core.Discovery.Judging;

namespace Finde.Core.Discovery.Structures.Networks;

/// <summary>Turns proposed sums into the smallest independent totals that the <see cref="TotalPolicy"/> accepts.</summary>
internal sealed class TotalSelection
{
    private readonly Concentrations _data;
    private readonly Func<Relation, TotalCase> _caseOf;
    private readonly List<Relation> _blurs = [];
    private readonly List<(Relation Sum, string Rule, string Reason)> _refused = [];
    private readonly HashSet<Relation> _approximate = [];

    /// <param name="caseOf">What is known of a sum by itself.</param>
    public TotalSelection(
        Concentrations data,
        Relation[] proposed,
        Func<Relation, TotalCase> caseOf,
        CancellationToken cancellation
    )
    {
        (_data, _caseOf) = (data, caseOf);
        ILookup<bool, Relation> isSteady = proposed.OrderBy(sum => sum.SquaredLength).ToLookup(TotalPolicy.IsSteady);
        _blurs.AddRange(isSteady[false]);
        var span = new WholeSpan();
        Admit(isSteady[true].OrderByDescending(TotalPolicy.IsExact), span, cancellation);

        var symmetries = new Symmetries(data);
        Relation[] candidates = Candidates(span.NonNegativeEdges(cancellation), symmetries);
        List<Relation> accepted = Judge(candidates, symmetries, cancellation);

        var counted = new WholeSpan();
        IEnumerable<Relation> smallestFirst = accepted.OrderBy(sum => (sum.Members.Length, sum.SquaredLength));
        Totals = [.. smallestFirst.Where(sum => counted.TryAdd(sum.Weights)).OrderBy(sum => sum.Members[0])];

        foreach (Relation sum in Constant.Where(sum => !sum.IsNonNegative))
        {
            Accepts(caseOf(sum));
        }

        Unproven =
        [
            .. _refused
                .OrderBy(miss => (!miss.Sum.IsNonNegative, miss.Sum.SquaredLength))
                .Where(miss => counted.TryAdd(miss.Sum.Weights)),
        ];
        Doubtful = isSteady[true].Where(sum => sum.Members.Length > 1 && !TotalPolicy.Holds(caseOf(sum)));
    }

    /// <summary>Independent sums that are constant on this run, beyond chance.</summary>
    public List<Relation> Constant { get; } = [];

    public Relation[] Totals { get; }

    /// <summary>Constant sums that are independent of the totals and of each other, each with the rule that stopped it.</summary>
    public (Relation Sum, string Rule, string Reason)[] Unproven { get; }

    /// <summary>The steady sums that chance could explain, shortest first.</summary>
    public IEnumerable<Relation> Doubtful { get; }

    /// <summary>Whether the data rules out every species that the total leaves out.</summary>
    public bool IsExact(Relation total) => !_approximate.Contains(total);

    /// <summary>A sum must hold in what it adds to those before it, or a large total would carry any small error in.</summary>
    private void Admit(IEnumerable<Relation> steady, WholeSpan span, CancellationToken cancellation)
    {
        foreach (Relation sum in steady)
        {
            cancellation.ThrowIfCancellationRequested();
            if (Remainder(sum.Weights) is not { Members.Length: > 0 } added)
            {
                continue;
            }

            if (!TotalPolicy.IsSteady(added))
            {
                _blurs.Add(added);
            }
            else if (TotalPolicy.Holds(_caseOf(added)) && span.TryAdd(added.Weights))
            {
                Constant.Add(added);
            }
        }
    }

    /// <summary>What is left when multiples of the constant sums no longer shorten it.</summary>
    private Relation Remainder(int[] weights)
    {
        for (bool isShorter = true; isShorter; )
        {
            isShorter = false;
            foreach (Relation known in Constant)
            {
                double share = known.Members.Sum(i => weights[i] * known.Weights[i]) / known.SquaredLength;
                if (Math.Abs(share) > 0.5)
                {
                    weights = Weights.Combine(1, weights, -(int)Math.Round(share), known.Weights);
                    isShorter = true;
                }
            }
        }

        return new(Weights.Normal(weights), _data);
    }

    /// <summary>The smallest non-negative sums, and the plainer ones that a symmetry may have split into them.</summary>
    private Relation[] Candidates(List<int[]> edges, Symmetries symmetries)
    {
        int[][] smallest = [.. edges, .. Constant.Where(sum => sum.IsNonNegative).Select(sum => sum.Weights)];
        int[][] heavy = [.. edges.Where(edge => edge.Max() > 1).OrderBy(edge => edge.Sum()).Take(_data.Count)];
        IEnumerable<int[]> between =
            from first in heavy.Index()
            from second in heavy.Take(first.Index)
            let sum = Weights.Combine(1, first.Item, 1, second)
            let mean = Weights.Primitive(sum)
            where mean != sum
            select mean;
        IEnumerable<int[]> all = smallest.Concat(smallest.Select(symmetries.Shared)).Concat(between);
        IEnumerable<Relation> sums = all.Distinct(Weights.Comparer).Select(weights => new Relation(weights, _data));
        return [.. sums.Where(sum => TotalPolicy.Holds(_caseOf(sum)))];
    }

    /// <summary>The finest go first. A trace species that has a total of its own is taken to be in no far larger one.</summary>
    private List<Relation> Judge(Relation[] candidates, Symmetries symmetries, CancellationToken cancellation)
    {
        var rivals = new Rivals(_data, _blurs);
        List<Relation> accepted = [];
        HashSet<int> placed = [];
        foreach (Relation sum in candidates.OrderBy(sum => sum.Error))
        {
            cancellation.ThrowIfCancellationRequested();
            int[] hidden = rivals.Hidden(sum);
            TotalCase total = _caseOf(sum) with
            {
                Hidden = [.. hidden.Where(i => sum.Weights[i] != 0 || !placed.Contains(i))],
                Rivals = rivals.Of(sum),
                BrokenSymmetries = symmetries.Broken(sum.Weights),
                Others = candidates,
            };
            if (Accepts(total))
            {
                accepted.Add(sum);
                placed.UnionWith(sum.Members);
                if (hidden.Length > 0)
                {
                    _approximate.Add(sum);
                }
            }
        }

        return accepted;
    }

    private bool Accepts(TotalCase total)
    {
        if (TotalPolicy.Judge(total) is not { } objection)
        {
            return true;
        }

        _refused.Add((total.Sum, objection.Rule, objection.Reason));
        return false;
    }
}
