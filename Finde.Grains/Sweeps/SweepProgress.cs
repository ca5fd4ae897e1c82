using Finde.Core.Sweeps;
using Finde.Core.Sweeps.Searches;
using Finde.Core.Trials;
using Finde.Grains.Nodes;
using Finde.Grains.Scheduling;
using Finde.Grains.Trials;

namespace Finde.Grains.Sweeps;

/// <summary>
/// A plan with its trials' records, summed up as they arrive. It is a cache of the ledger, and is never stored.
/// </summary>
internal sealed class SweepProgress
{
    private const int MaxProblems = 100;

    private readonly ILookup<string, (PlannedCell Cell, int Seed)> _reported;
    private readonly Dictionary<string, PlannedTrial> _candidates;
    private readonly Dictionary<string, TrialRecord> _records = [];

    /// <summary>Records of trials that a search has just added, and the plan does not hold yet.</summary>
    private readonly Dictionary<string, TrialRecord> _ahead = [];

    /// <summary>The reported trials that have ended, by state.</summary>
    private readonly Dictionary<TrialState, int> _ended = new()
    {
        [TrialState.Finished] = 0,
        [TrialState.Diverged] = 0,
        [TrialState.Failed] = 0,
    };
    private readonly List<Problem> _problems = [];
    private int _left;
    private int _failed;
    private double _costLeft;

    public SweepProgress(SweepPlan plan)
    {
        Plan = plan;
        _reported = plan
            .Cells.SelectMany(cell => cell.TrialIds.Zip(cell.Seeds, (id, seed) => (id, cell, seed)))
            .ToLookup(trial => trial.id, trial => (trial.cell, trial.seed));
        _candidates = plan.CandidateTrials.DistinctBy(trial => trial.Id).ToDictionary(trial => trial.Id);
        _left = _reported.Count + _candidates.Count;
        _costLeft = plan.Cells.Sum(CellCost) + _candidates.Values.Sum(trial => TrialCost.Of(trial.Settings));
        HasSearches = plan.HasSearches;
    }

    public SweepPlan Plan { get; }

    public bool HasSearches { get; }

    /// <summary>What the scheduler last said, or null if the sweep is not in its queue.</summary>
    public SweepActivity? Activity { get; set; }

    /// <summary>Whether a discovery still has work to do, whatever its trials so far have done.</summary>
    public bool AwaitsVerdict { get; set; }

    /// <summary>The trials whose records may still change.</summary>
    public IEnumerable<string> Unfinished => Plan.AllTrialIds.Where(id => ResultOf(id) is null);

    public TrialResult? ResultOf(string id) => (_records.GetValueOrDefault(id) ?? _ahead.GetValueOrDefault(id))?.Result;

    /// <inheritdoc cref="_ahead"/>
    public void Remember(IEnumerable<TrialRecord> records)
    {
        foreach (TrialRecord record in records)
        {
            _ahead[record.Id] = record;
        }
    }

    /// <summary>The same records, under a plan that has grown.</summary>
    public SweepProgress With(SweepPlan plan)
    {
        var grown = new SweepProgress(plan) { Activity = Activity };
        HashSet<string> planned = [.. plan.AllTrialIds];
        foreach (
            TrialRecord record in _records.Values.Concat(_ahead.Values).Where(record => planned.Contains(record.Id))
        )
        {
            grown.Update(record);
        }

        return grown;
    }

    public void Update(TrialRecord record)
    {
        TrialRecord? before = _records.GetValueOrDefault(record.Id);
        _records[record.Id] = record;
        Tally(before, -1);
        Tally(record, +1);

        // A search expects some candidates to diverge, and counts them itself.
        Divergence? divergence = _candidates.ContainsKey(record.Id) ? null : record.Result?.Divergence;
        string? message = record.Result is null ? record.Error : divergence?.Describe(SettingsOf(record.Id));
        bool isNews = record.HasEnded
            ? before?.State != record.State
            : before?.Error is null || before.Failures < record.Failures;
        if (message is not null && isNews)
        {
            // A trial that is running again has already counted its next attempt.
            bool isRetrying = record.State == TrialState.Running;
            TrialState state = isRetrying ? TrialState.Queued : record.State;
            _problems.Add(
                new Problem(record.Id, LabelOf(record.Id), state, record.Attempts - (isRetrying ? 1 : 0), message)
            );
            _problems.RemoveRange(0, Math.Max(0, _problems.Count - MaxProblems));
        }
    }

    /// <summary>Notes what already exists.</summary>
    public Submission Submit(DateTimeOffset time)
    {
        IEnumerable<Candidate> candidates = Plan.Cells.SelectMany(cell => cell.Search?.Candidates ?? []);
        return Submission.At(time, [.. SeedIds().Select(id => id is not null && ResultOf(id) is not null)]) with
        {
            ReusedCandidates = candidates.Count(candidate => ResultOf(candidate.TrialIds[0]) is not null),
        };
    }

    public SweepState State(Submission submission)
    {
        bool willGrow = AwaitsVerdict || Plan.IsSearching;
        if (_left == 0 && (!willGrow || _failed > 0))
        {
            return _failed > 0 ? SweepState.Failed : SweepState.Finished;
        }

        if (submission.Cancelled)
        {
            return submission.StopReason is null ? SweepState.Cancelled : SweepState.Failed;
        }

        return Activity is null ? SweepState.Interrupted : SweepState.Running;
    }

    public SweepStatus Status(Submission submission)
    {
        SweepState state = State(submission);
        RunningTrial[] running = [.. Running().Values];
        int total = Plan.Cells.Sum(cell => cell.TrialCount);
        int busy = running.Sum(trial => _reported[trial.Id].Count());
        int left = total - _ended.Values.Sum() - busy;
        int cancelled = submission.Cancelled ? left : 0;
        var counts = new TrialCounts(
            total,
            left - cancelled,
            busy,
            _ended[TrialState.Finished],
            _ended[TrialState.Diverged],
            _ended[TrialState.Failed],
            cancelled,
            submission.ReusedCount
        );
        return new SweepStatus(
            Plan.Id,
            Plan.Name,
            state,
            submission.Time,
            counts,
            SecondsLeft(running),
            Activity?.Waiting,
            running,
            [.. _problems]
        )
        {
            IsDiscovery = Plan.Discovery is not null,
            StopReason = state == SweepState.Failed ? submission.StopReason : null,
            Searches = HasSearches ? Searches(Rows(submission)) : [],
            ReusedCandidates = submission.ReusedCandidates,
        };
    }

    public SweepTable Table(Submission submission) => SweepTable.Of(Plan, State(submission), Rows(submission));

    /// <summary>Of its seeds, and of the candidates that its search has yet to draw.</summary>
    private static double CellCost(PlannedCell cell)
    {
        double undrawn = cell.Search is { HasEnded: false } search
            ? (search.Size - search.Candidates.Length) * search.Settings.WorkPerCandidate
            : 0;
        return (cell.TrialCount + undrawn) * TrialCost.Of(cell.Settings);
    }

    private SearchStatus[] Searches(Func<string, int, TrialRow> rows) =>
        [
            .. Plan
                .Cells.Where(cell => cell.Search is not null)
                .Select(cell => SearchStatus.Of(cell.Title, SearchResult.Of(cell.Search!, rows))),
        ];

    /// <summary>For each seed of each cell, its trial. Null where a search has yet to decide it.</summary>
    private IEnumerable<string?> SeedIds() =>
        Plan.Cells.SelectMany(cell => cell.Seeds.Select((_, index) => cell.TrialIds.ElementAtOrDefault(index)));

    private Func<string, int, TrialRow> Rows(Submission submission)
    {
        Dictionary<string, RunningTrial> running = Running();
        HashSet<string?> reused = [.. SeedIds().Where((_, index) => submission.WasReused(index))];
        TrialState waiting = submission.Cancelled ? TrialState.Cancelled : TrialState.Queued;

        TrialRow Row(string id, int seed)
        {
            TrialRecord? record = _records.GetValueOrDefault(id);
            TrialState state = record?.HasEnded == true ? record.State : waiting;
            var row = new TrialRow(
                id,
                seed,
                state,
                reused.Contains(id),
                record?.Node,
                Attempts: record?.Attempts ?? 0,
                Error: record?.Error
            );
            if (running.TryGetValue(id, out RunningTrial? live))
            {
                return row with { State = TrialState.Running, Node = live.Node, Attempts = live.Attempt };
            }

            return record?.Result is { } result ? row.With(result) : row;
        }

        return Row;
    }

    /// <summary>Under this sweep's own labels, since a trial may have been started for another.</summary>
    private Dictionary<string, RunningTrial> Running()
    {
        IEnumerable<RunningTrial> live = (Activity?.Running ?? []).Where(trial =>
            _records.GetValueOrDefault(trial.Id)?.HasEnded != true
        );
        return live.DistinctBy(trial => trial.Id)
            .ToDictionary(trial => trial.Id, trial => trial with { Label = LabelOf(trial.Id) });
    }

    private TrialSettings SettingsOf(string id) =>
        _candidates.GetValueOrDefault(id)?.Settings ?? _reported[id].First().Cell.Settings;

    private string LabelOf(string id) =>
        _candidates.GetValueOrDefault(id)?.Label ?? _reported[id].Select(trial => trial.Cell.Label(trial.Seed)).First();

    private double Cost(string id) => TrialCost.Of(SettingsOf(id));

    private void Tally(TrialRecord? record, int change)
    {
        if (record?.HasEnded == true)
        {
            _ended[record.State] += change * _reported[record.Id].Count();
            _left -= change;
            _failed += record.State == TrialState.Failed ? change : 0;
            _costLeft -= change * Cost(record.Id);
        }
    }

    /// <summary>
    /// The estimated work that remains, at the pace of the trials now running; at least what the slowest of them needs.
    /// </summary>
    private double? SecondsLeft(RunningTrial[] running)
    {
        RunningTrial[] timed = [.. running.Where(trial => trial.IterationsPerSecond > 0)];
        if (timed.Length == 0)
        {
            return null;
        }

        double CostSoFar(RunningTrial trial) =>
            TrialCost.OfTraining(SettingsOf(trial.Id), Math.Max(1, trial.Iteration));
        double CostPerSecond(RunningTrial trial) =>
            CostSoFar(trial) / Math.Max(1, trial.Iteration) * trial.IterationsPerSecond!.Value;

        double pace = running.Length * timed.Average(CostPerSecond);
        double work = _costLeft - running.Sum(CostSoFar);
        return Math.Max(
            work / pace,
            timed.Max(trial => (trial.Iterations - trial.Iteration) / trial.IterationsPerSecond!.Value)
        );
    }
}
