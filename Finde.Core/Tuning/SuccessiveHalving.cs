namespace Finde.Core.Tuning;

/// <summary>
/// Asynchronous successive halving (Li et al., 2020), made independent of timing. Each rung takes its scores in the
/// order in which its candidates were admitted, however they arrive. After the m-th, the best that wait go on until
/// m/η have; a new leader goes on at once, and counts towards that. So the decisions are a function of the scores, and
/// those for N candidates begin those for any more. Promoting whoever enters the best m/η, as the original does, would
/// let most of an improving sampler's candidates through.
/// <para>
/// A candidate may be assured of a rung. It climbs that far unless it diverges, and neither takes nor makes room there.
/// </para>
/// </summary>
/// <param name="merit">Of a candidate at a rung. Null until it is known, and then never different.</param>
internal sealed class SuccessiveHalving(int rungs, int reductionFactor, Func<int, int, Merit?> merit)
{
    private readonly Rung[] _rungs = [.. Enumerable.Range(0, rungs).Select(_ => new Rung())];

    /// <summary>For each candidate, the highest rung to which it has been admitted.</summary>
    private readonly List<int> _reached = [];

    private readonly List<int?> _assured = [];

    public IReadOnlyList<int> Reached => _reached;

    public int Count => _reached.Count;

    /// <summary>Admits the next candidate to the first rung.</summary>
    public void Add(int? assuredRung)
    {
        _rungs[0].Entries.Add(new(Count, Count, IsAssured: assuredRung is not null));
        _assured.Add(assuredRung);
        _reached.Add(0);
    }

    /// <summary>Takes in the scores that are next in order, and promotes on them.</summary>
    public void Update()
    {
        foreach ((int level, Rung rung) in _rungs.Index())
        {
            while (rung.Next is { } entry && merit(entry.Candidate, level) is { } score)
            {
                rung.Scores.Add(score.Order(entry.Candidate), entry);
                if (level < rungs - 1)
                {
                    PromoteAfter(entry, level);
                }
            }
        }
    }

    /// <summary>
    /// Once no candidate is to be added: whether the search has ended. Some of those that are left may go on first,
    /// the best at the highest rung before the others.
    /// </summary>
    public bool Finish()
    {
        while (Array.TrueForAll(_rungs, rung => rung.Next is null))
        {
            if (Reserve() is not { } next)
            {
                return true;
            }

            Promote(next, Count);
            Update();
        }

        return false;
    }

    /// <summary>The best that has ended its training. Null if all of those diverged, or learned nothing.</summary>
    public int? Winner() => Standing(rungs - 1).Any(HasLearned) ? Best(rungs - 1) : null;

    /// <summary>
    /// The candidates, best first, by the scores that each rung had when it was <paramref name="lags"/> candidates
    /// behind the next. Null while any of those is awaited.
    /// </summary>
    /// <param name="lags">For each rung, and none less than the one before.</param>
    public int[]? Ranking(int[] lags)
    {
        bool IsDue(Entry? entry, int level) => entry?.Step <= Count - lags[level];

        if (_rungs.Where((rung, level) => IsDue(rung.Next, level)).Any())
        {
            return null;
        }

        int[] Order(Rung rung, int level) =>
            [.. rung.Scores.Values.Where(entry => IsDue(entry, level)).Select(entry => entry.Candidate)];

        return Merge([.. _rungs.Select(Order)]);
    }

    /// <summary>
    /// One order from each rung's. Scores at different rungs do not compare, and a recent candidate has had no time to
    /// climb. So the first rung gives the places, and each later one reorders its own candidates among theirs.
    /// </summary>
    private int[] Merge(int[][] orders)
    {
        int[] ranking = [.. orders[0]];
        HashSet<int> diverged = [];
        foreach ((int level, int[] order) in orders.Index())
        {
            HashSet<int> present = [.. order];
            int[] places = [.. Enumerable.Range(0, ranking.Length).Where(place => present.Contains(ranking[place]))];
            foreach ((int place, int candidate) in places.Zip(order))
            {
                ranking[place] = candidate;
            }

            diverged.UnionWith(order.Where(candidate => merit(candidate, level)!.Value.HasDiverged));
        }

        return [.. ranking.OrderBy(diverged.Contains)];
    }

    private void PromoteAfter(Entry arrival, int level)
    {
        if (arrival.IsAssured)
        {
            if (level < _assured[arrival.Candidate] && CanGoOn(arrival, level))
            {
                Promote(arrival.Candidate, arrival.Step);
            }

            return;
        }

        static int Competing(IEnumerable<Entry> entries) => entries.Count(entry => !entry.IsAssured);

        Rung rung = _rungs[level];
        bool leads = rung.Scores.Count > reductionFactor && rung.Scores.GetValueAtIndex(0) == arrival;
        bool hasRoom = Competing(_rungs[level + 1].Entries) < Competing(rung.Scores.Values) / reductionFactor;
        if ((leads || hasRoom) && Best(level) is { } best)
        {
            Promote(best, arrival.Step);
        }
    }

    /// <summary>
    /// The candidate that goes on although no rung has room for it. Some candidate must end its training, and the
    /// assured ones must have a rival. If none of those has learned anything, any that has is worth training too.
    /// </summary>
    private int? Reserve()
    {
        Entry[] finalists = [.. Standing(rungs - 1)];
        bool needsRival = Array.TrueForAll(finalists, finalist => finalist.IsAssured);
        bool needsWinner = Winner() is null;

        bool IsWorthTraining(Entry entry) =>
            finalists.Length == 0 || (needsRival && !entry.IsAssured) || (needsWinner && HasLearned(entry));

        IEnumerable<Entry> waiting = Enumerable.Range(0, rungs - 1).Reverse().SelectMany(Standing);
        return waiting.FirstOrDefault(IsWorthTraining)?.Candidate;
    }

    private bool HasLearned(Entry entry) => !merit(entry.Candidate, _reached[entry.Candidate])!.Value.HasLearnedNothing;

    private bool CanGoOn(Entry entry, int level) =>
        _reached[entry.Candidate] == level && !merit(entry.Candidate, level)!.Value.HasDiverged;

    /// <summary>Those that stand at this rung and have not diverged, the best first.</summary>
    private IEnumerable<Entry> Standing(int level) => _rungs[level].Scores.Values.Where(entry => CanGoOn(entry, level));

    private int? Best(int level) => Standing(level).FirstOrDefault()?.Candidate;

    private void Promote(int candidate, int step)
    {
        int level = ++_reached[candidate];
        _rungs[level].Entries.Add(new(candidate, step, IsAssured: level <= _assured[candidate]));
    }

    /// <param name="Step">The candidate whose first score led to this admission. It is the search's clock.</param>
    private sealed record Entry(int Candidate, int Step, bool IsAssured);

    private sealed class Rung
    {
        public List<Entry> Entries { get; } = [];

        /// <summary>The entries that have been taken in, the best first.</summary>
        public SortedList<(double, double, int), Entry> Scores { get; } = [];

        public Entry? Next => Entries.ElementAtOrDefault(Scores.Count);
    }
}
