using Finde.Core.Sweeps;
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

    private readonly Dictionary<string, (PlannedCell Cell, int Seed)> _planned;
    private readonly Dictionary<string, TrialRecord> _records = [];
    private readonly Dictionary<TrialState, int> _ended = new()
    {
        [TrialState.Finished] = 0,
        [TrialState.Diverged] = 0,
        [TrialState.Failed] = 0,
    };
    private readonly List<Problem> _problems = [];
    private double _costLeft;

    public SweepProgress(SweepPlan plan)
    {
        Plan = plan;
        _planned = plan
            .Cells.SelectMany(cell => cell.TrialIds.Zip(cell.Seeds, (id, seed) => (id, (cell, seed))))
            .ToDictionary();
        _costLeft = plan.Cells.Sum(cell => cell.Seeds.Length * TrialCost.Of(cell.Settings));
    }

    public SweepPlan Plan { get; }

    /// <summary>What the scheduler last said, or null if the sweep is not in its queue.</summary>
    public SweepActivity? Activity { get; set; }

    /// <summary>Whether a discovery still has work to do, whatever its trials so far have done.</summary>
    public bool AwaitsVerdict { get; set; }

    /// <summary>The trials whose records may still change.</summary>
    public IEnumerable<string> Unfinished => _planned.Keys.Where(id => !HasResult(id));

    public bool HasResult(string id) => _records.GetValueOrDefault(id)?.Result is not null;

    public void Update(TrialRecord record)
    {
        TrialRecord? before = _records.GetValueOrDefault(record.Id);
        _records[record.Id] = record;
        Tally(before, -1);
        Tally(record, +1);

        (PlannedCell cell, int seed) = _planned[record.Id];
        string? message = record.Result is { } result ? result.Divergence?.Describe(cell.Settings) : record.Error;
        bool isNews = record.HasEnded
            ? before?.State != record.State
            : before?.Error is null || before.Failures < record.Failures;
        if (message is not null && isNews)
        {
            // A trial that is running again has already counted its next attempt.
            bool isRetrying = record.State == TrialState.Running;
            TrialState state = isRetrying ? TrialState.Queued : record.State;
            _problems.Add(
                new Problem(record.Id, cell.Label(seed), state, record.Attempts - (isRetrying ? 1 : 0), message)
            );
            _problems.RemoveRange(0, Math.Max(0, _problems.Count - MaxProblems));
        }
    }

    public SweepStatus Status(Submission submission)
    {
        SweepState state = State(submission);
        RunningTrial[] running = [.. Running().Values];
        int left = _planned.Count - _ended.Values.Sum() - running.Length;
        int cancelled = state == SweepState.Cancelled ? left : 0;
        var counts = new TrialCounts(
            _planned.Count,
            left - cancelled,
            running.Length,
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
        };
    }

    public SweepTable Table(Submission submission)
    {
        Dictionary<string, RunningTrial> running = Running();
        TrialState waiting = submission.Cancelled ? TrialState.Cancelled : TrialState.Queued;
        int index = 0;

        TrialRow Row(string id, int seed)
        {
            TrialRecord? record = _records.GetValueOrDefault(id);
            TrialState state = record?.HasEnded == true ? record.State : waiting;
            var row = new TrialRow(
                id,
                seed,
                state,
                submission.WasReused(index++),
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

        return SweepTable.Of(Plan, State(submission), Row);
    }

    private SweepState State(Submission submission)
    {
        if (_ended.Values.Sum() == _planned.Count && (!AwaitsVerdict || _ended[TrialState.Failed] > 0))
        {
            return _ended[TrialState.Failed] > 0 ? SweepState.Failed : SweepState.Finished;
        }

        if (submission.Cancelled)
        {
            return SweepState.Cancelled;
        }

        return Activity is null ? SweepState.Interrupted : SweepState.Running;
    }

    /// <summary>Under this sweep's own labels, since a trial may have been started for another.</summary>
    private Dictionary<string, RunningTrial> Running()
    {
        RunningTrial Labelled(RunningTrial trial) =>
            trial with
            {
                Label = _planned[trial.Id].Cell.Label(_planned[trial.Id].Seed),
            };

        IEnumerable<RunningTrial> live = (Activity?.Running ?? []).Where(trial =>
            _records.GetValueOrDefault(trial.Id)?.HasEnded != true
        );
        return live.DistinctBy(trial => trial.Id).ToDictionary(trial => trial.Id, Labelled);
    }

    private double Cost(string id) => TrialCost.Of(_planned[id].Cell.Settings);

    private void Tally(TrialRecord? record, int change)
    {
        if (record?.HasEnded == true)
        {
            _ended[record.State] += change;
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

        double pace =
            running.Length
            * timed.Average(trial => Cost(trial.Id) / trial.Iterations * trial.IterationsPerSecond!.Value);
        double work = _costLeft - running.Sum(trial => Cost(trial.Id) * trial.Iteration / trial.Iterations);
        return Math.Max(
            work / pace,
            timed.Max(trial => (trial.Iterations - trial.Iteration) / trial.IterationsPerSecond!.Value)
        );
    }
}
