using Finde.Core.Serialization;
using Finde.Core.Trials;
using Finde.Core.Tuning;

namespace Finde.Core.Sweeps.Searches;

/// <summary>
/// Gives a new search the candidates of earlier ones that lie inside its space. Those of its predecessor, a search that
/// differs only in its trials and start points, stand as if it had drawn them. The others come on top of its trials,
/// and keep the rungs that they had reached. It does no I/O.
/// </summary>
internal sealed class CandidateReuse
{
    private readonly PlannedSearch _search;
    private readonly Func<string, bool> _hasResult;

    /// <summary>The latest first, so that a limit leaves out the oldest.</summary>
    private readonly Earlier[] _earlier;

    private CandidateReuse(PlannedSearch search, IEnumerable<Earlier> earlier, Func<string, bool> hasResult)
    {
        _search = search;
        _hasResult = hasResult;

        // The same space under another seed, sampler or metric is a repeat, and must be free to end otherwise.
        _earlier = [.. earlier.Where(one => IsPredecessor(one) || !HasSameSpace(one)).Reverse()];
    }

    /// <summary>The trials of which <see cref="Apply"/> may ask whether they have a result.</summary>
    public static IEnumerable<string> TrialsToRead(SweepPlan plan, IEnumerable<SweepPlan> earlier)
    {
        HashSet<string> models = [.. SearchesOf(plan).Select(ModelOf)];
        IEnumerable<PlannedSearch> related = earlier.SelectMany(SearchesOf).Where(one => models.Contains(ModelOf(one)));
        return related.SelectMany(one => one.Candidates).SelectMany(candidate => candidate.TrialIds).Distinct();
    }

    /// <param name="plan">Whose searches have yet to draw.</param>
    /// <param name="earlier">In the order of their submission.</param>
    public static SweepPlan Apply(SweepPlan plan, IEnumerable<SweepPlan> earlier, Func<string, bool> hasResult)
    {
        ILookup<string, Earlier> byModel = earlier
            .SelectMany(sweep => SearchesOf(sweep).Select(search => new Earlier(sweep.Id, search)))
            .ToLookup(one => ModelOf(one.Search));
        int limit = Math.Min(SearchBlock.MaxTrials, SpaceCheck.MaxCandidates / SearchesOf(plan).Count());

        PlannedSearch? Reusing(PlannedSearch? search) =>
            search is null ? null : new CandidateReuse(search, byModel[ModelOf(search)], hasResult).Take(limit);

        PlannedCell[] cells = [.. plan.Cells.Select(cell => cell with { Search = Reusing(cell.Search) })];
        return plan with { Cells = cells };
    }

    private static IEnumerable<PlannedSearch> SearchesOf(SweepPlan plan) =>
        plan.Cells.Select(cell => cell.Search).OfType<PlannedSearch>();

    /// <summary>
    /// Settings that no search can vary, so that only searches which agree on them can share a trial.
    /// </summary>
    private static string ModelOf(PlannedSearch search)
    {
        TrialSettings model = search.Template;
        return Json.Write<object?[]>([model.Data, model.Base, model.Variant, model.K, model.Known, model.Seed]);
    }

    /// <summary>A candidate's trial at the first rung, which is the same in every search that has it.</summary>
    private static string Identity(Candidate candidate) => candidate.TrialIds[0];

    /// <summary>Equal for searches that differ only in their trials and start points.</summary>
    private static (string, string) MethodOf(PlannedSearch search) =>
        (
            Json.Write(search.Settings with { Trials = 0, Start = null }),
            search.TrialId(search.Settings.Lowest, rung: 0)
        );

    /// <param name="limit">The most candidates to take on top of the trials.</param>
    private PlannedSearch Take(int limit)
    {
        Earlier? predecessor = _earlier.Where(IsPredecessor).MaxBy(one => Offered(one).Count());
        Candidate[] continued = predecessor is null ? [] : [.. Continue(predecessor)];
        Candidate[] own = [.. continued.Concat(_search.Candidates).DistinctBy(Identity)];

        IEnumerable<Candidate> others = _earlier
            .SelectMany(one => Offered(one).Select(candidate => Translate(candidate, one.Search)))
            .OfType<Candidate>()
            .ExceptBy(own.Select(Identity), Identity)
            .Take(limit - own.Count(candidate => candidate.IsExtra));

        return _search with
        {
            Candidates = [.. WithSources(own.Concat(others))],
        };
    }

    /// <summary>Names, for each candidate that has a score, the earliest sweep that has it.</summary>
    private IEnumerable<Candidate> WithSources(IEnumerable<Candidate> candidates)
    {
        var scored =
            from earlier in _earlier
            from candidate in earlier.Search.Candidates
            from id in candidate.TrialIds
            where _hasResult(id)
            select (Id: id, earlier.Sweep);
        ILookup<string, string> sweeps = scored.ToLookup(trial => trial.Id, trial => trial.Sweep);
        return candidates.Select(one => one with { ReusedFrom = sweeps[Identity(one)].LastOrDefault() });
    }

    private bool IsPredecessor(Earlier earlier) => MethodOf(earlier.Search) == MethodOf(_search);

    private bool HasSameSpace(Earlier earlier) =>
        Json.Write(earlier.Search.Settings.Space) == Json.Write(_search.Settings.Space);

    /// <summary>Of a predecessor with more trials, only those that this search would have come to.</summary>
    private IEnumerable<Candidate> Offered(Earlier earlier)
    {
        Candidate[] all = earlier.Search.Candidates;
        Candidate? tooMany = all.Where(candidate => !candidate.IsExtra).ElementAtOrDefault(_search.Settings.Trials);
        return IsPredecessor(earlier) ? all.TakeWhile(candidate => !ReferenceEquals(candidate, tooMany)) : all;
    }

    /// <summary>
    /// The predecessor's candidates in their order, back at the first rung. The same scores then promote them as
    /// before.
    /// </summary>
    private IEnumerable<Candidate> Continue(Earlier predecessor)
    {
        Dictionary<string, Candidate> starts = _search.Candidates.ToDictionary(Identity);
        foreach (Candidate candidate in Offered(predecessor))
        {
            if (starts.TryGetValue(Identity(candidate), out Candidate? start))
            {
                yield return start;
            }
            else if (candidate.AssuredRung is null || Translate(candidate, predecessor.Search) is not null)
            {
                yield return new(candidate.Values, [Identity(candidate)]) { AssuredRung = candidate.AssuredRung };
            }
        }
    }

    /// <summary>
    /// The same trial as a point of this space. Null if it lies outside, or has no score that serves here.
    /// </summary>
    private Candidate? Translate(Candidate candidate, PlannedSearch from)
    {
        // Where the trial does not use a setting, any value gives it. The keys tell.
        TrialSettings settings = from.Apply(candidate.Values);
        string Value(Dimension dimension) =>
            dimension.Find(PlannedSearch.ValueOf(dimension, settings)) ?? dimension.Extremes[0];

        string[] values = [.. _search.Settings.Space.Select(Value)];
        IEnumerable<string> rungs = Enumerable
            .Range(0, _search.Settings.RungCount)
            .Select(rung => _search.TrialId(values, rung));
        string[] scored = [.. rungs.TakeWhile(_hasResult)];
        return scored is [var first, ..] && candidate.TrialIds.Contains(first)
            ? new(values, [first]) { AssuredRung = scored.Length - 1 }
            : null;
    }

    private sealed record Earlier(string Sweep, PlannedSearch Search);
}
