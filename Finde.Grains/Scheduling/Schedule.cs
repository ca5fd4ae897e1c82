using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Grains.Nodes;
using Finde.Grains.Trials;

namespace Finde.Grains.Scheduling;

/// <summary>
/// Where every trial of the open sweeps is: queued, on a silo, or in doubt. It does no I/O and none of it is stored,
/// since plans, the ledger and the silos' reports rebuild it. A trial that leaves a silo for any reason is in doubt
/// until its record has been read, so finishing, failing, handing back and crashing all take one path.
/// </summary>
internal sealed class Schedule(TimeProvider time)
{
    /// <summary>
    /// A silo that has been silent for this long gets no trials, though it keeps those it has until Orleans declares it
    /// dead.
    /// </summary>
    private static readonly TimeSpan HeartbeatTimeout = 10 * NodeReporter.Interval;

    private readonly Dictionary<string, PendingTrial> _trials = [];
    private readonly Dictionary<string, SweepQueue> _sweeps = [];
    private readonly Dictionary<string, NodeState> _nodes = [];
    private readonly HashSet<PendingTrial> _inDoubt = [];

    private readonly SharedTrainings _trainings = new();

    private readonly StallWatch _stalls = new(time);

    private long _turn;

    public int Queued { get; private set; }

    public string[] InDoubt => [.. _inDoubt.Select(trial => trial.Id)];

    public NodeReport[] Nodes => [.. _nodes.Values.Select(node => node.Report)];

    /// <summary>The sweeps that still have trials to train.</summary>
    public string[] OpenSweeps => [.. _sweeps.Keys.Order(StringComparer.Ordinal)];

    /// <summary>The sweeps that should be stopped early, and why. They get no more slots.</summary>
    public (string Sweep, string Reason)[] Hopeless =>
        [
            .. from sweep in _sweeps.Values
            let reason = sweep.Failures.Verdict
            where reason is not null
            select (sweep.Id, reason),
        ];

    private NodeState[] Available =>
        [
            .. _nodes.Values.Where(node =>
                !node.Report.Draining && time.GetElapsedTime(node.ReportedAt) < HeartbeatTimeout
            ),
        ];

    /// <summary>Opens a sweep, or adds what its plan has gained. Returns how many trials are left to train.</summary>
    public int Open(SweepPlan plan, IReadOnlyDictionary<string, TrialRecord> records)
    {
        _sweeps.TryAdd(plan.Id, new SweepQueue(plan.Id, plan.Numerics));
        SweepQueue sweep = _sweeps[plan.Id];
        IEnumerable<PlannedTrial> all = plan.CandidateTrials.Concat(plan.Trials);
        foreach (PlannedTrial planned in all)
        {
            TrialRecord? record = records.GetValueOrDefault(planned.Id);
            sweep.NoteError(planned.Settings, record);
            if (record?.HasEnded == true)
            {
                continue;
            }

            if (!_trials.TryGetValue(planned.Id, out PendingTrial? trial))
            {
                trial = Add(planned, record);
            }

            if (sweep.Trials.Add(trial))
            {
                trial.Sweeps.Add(sweep);
                AddTo(sweep, trial);
            }
        }

        int left = sweep.Trials.Count;
        if (left == 0)
        {
            Close(plan.Id);
        }

        return left;
    }

    public void Close(string id)
    {
        if (_sweeps.Remove(id, out SweepQueue? sweep))
        {
            foreach (PendingTrial trial in sweep.Trials)
            {
                trial.Sweeps.Remove(sweep);
                if (trial.Sweeps.Count == 0 && trial.IsQueued)
                {
                    Forget(trial);
                }
            }
        }
    }

    /// <summary>Takes in a silo's report, and returns the trials in it that no sweep wants.</summary>
    public string[] Observe(NodeReport report)
    {
        _nodes.TryAdd(report.Silo, new NodeState(report));
        NodeState node = _nodes[report.Silo];
        if (report.Version >= node.Report.Version)
        {
            node.Report = report;
            node.ReportedAt = time.GetTimestamp();
            HashSet<PendingTrial> present =
            [
                .. report.Running.Select(running => _trials.GetValueOrDefault(running.Id)).OfType<PendingTrial>(),
            ];
            foreach (PendingTrial trial in node.Trials.Where(trial => trial.InFlight is null).Union(present).ToArray())
            {
                Move(trial, node: present.Contains(trial) ? node : null);
            }
        }

        return
        [
            .. report
                .Running.Select(running => running.Id)
                .Where(id => _trials.GetValueOrDefault(id) is not { Sweeps.Count: > 0 }),
        ];
    }

    public void RemoveNode(string silo)
    {
        if (_nodes.Remove(silo, out NodeState? node))
        {
            Array.ForEach([.. node.Trials], trial => Move(trial));
        }
    }

    /// <summary>
    /// Binds queued trials to free slots. Each assignment must be sent, and then passed to <see cref="Answered"/>.
    /// </summary>
    public List<Assignment> Place()
    {
        List<Assignment> assignments = [];
        DateTimeOffset now = time.GetUtcNow();
        NodeState[] nodes = [.. Available.Where(node => !node.IsResting(now))];
        while (Queued > 0 && Placement.Next(nodes, _sweeps.Values, now) is var (node, slot, sweep, trial))
        {
            Move(trial, node: node);
            trial.InFlight = new Assignment(
                trial.Id,
                sweep.Id,
                trial.Settings,
                node.Report.Silo,
                slot,
                trial.Label,
                trial.Training.Key
            )
            {
                IsLastAttempt = trial.IsOnLastAttempt,
                IsSuspect = trial.Sweeps.Exists(owner => owner.Suspects(trial)),
                Twin = trial.Training.DraftReceiver,
            };
            assignments.Add(trial.InFlight);
            sweep.LastServed = ++_turn;
        }

        return assignments;
    }

    /// <summary>
    /// The call has ended. If no report has shown the trial by now, it was not started, was lost, or is already over.
    /// </summary>
    /// <param name="reply">Without a report if the silo did not answer.</param>
    public void Answered(Assignment assignment, StartReply reply)
    {
        if (reply.Report is not null)
        {
            Observe(reply.Report);
        }

        _nodes.GetValueOrDefault(assignment.Silo)?.RecordStart(answered: reply.Report is not null, time.GetUtcNow());
        if (_trials.GetValueOrDefault(assignment.Trial) is { } trial && ReferenceEquals(trial.InFlight, assignment))
        {
            if (reply.Refusal is { } refusal)
            {
                trial.Needs = trial.Needs.Excluding(trial.Node!.Report, refusal);
            }

            Move(trial);
        }
    }

    /// <summary>
    /// Resolves an in-doubt trial by its record. Returns true if the record names an attempt that no longer exists,
    /// which the caller must record as failed.
    /// </summary>
    public bool Resolve(string id, TrialRecord? record, Func<string, bool> isDead)
    {
        if (_trials.GetValueOrDefault(id) is not { } trial || !_inDoubt.Contains(trial))
        {
            return false;
        }

        if (record is { State: TrialState.Running, Token: { } token })
        {
            // A report older than the attempt, or none, proves nothing: the doubt stays until the next one.
            return isDead(token.Silo)
                || (
                    _nodes.GetValueOrDefault(token.Silo)?.Report is { } report
                    && report.Version >= token.Sequence
                    && report.Running.All(running => running.Id != id)
                );
        }

        if (
            record?.Token is { } last
            && (record.Result is not null || (record.Failures > 0 && last != trial.Record?.Token))
        )
        {
            trial.Sweeps.ForEach(sweep =>
                sweep.RecordOutcome(last.Silo, failed: record.Result is null, time.GetUtcNow())
            );
        }

        if (record?.TrainingKey is { } key && key != trial.Training.Key)
        {
            _trainings.Leave(trial);
            trial.Training = _trainings.Join(trial.Id, trial.Settings, key);
        }

        if (record?.Token != trial.Record?.Token)
        {
            _stalls.NoteProgress();
        }

        trial.Training.IsFinished |= record?.Result is not null;
        trial.Record = record;
        trial.Sweeps.ForEach(sweep => sweep.Changes.Add(id));
        trial.Sweeps.ForEach(sweep => sweep.NoteError(trial.Settings, record));
        if (record?.HasEnded == true)
        {
            trial.Sweeps.ForEach(sweep =>
                sweep.Failures.Record(trial, record, sweep.Trials.Where(other => other != trial))
            );
        }

        if (record?.HasEnded == true || trial.Sweeps.Count == 0)
        {
            Forget(trial);
        }
        else
        {
            Move(trial, queued: true);
        }

        return false;
    }

    /// <inheritdoc cref="StallWatch.Check"/>
    public string? FindStall() => _stalls.Check(Available, _sweeps.Values, _inDoubt);

    public string? SweepOf(string trial) => _trials.GetValueOrDefault(trial)?.Sweeps.FirstOrDefault()?.Id;

    public SweepActivity? Activity(string id, ChangeCursor? since)
    {
        if (!_sweeps.TryGetValue(id, out SweepQueue? sweep))
        {
            return null;
        }

        bool IsOfSweep(RunningTrial running) => _trials.GetValueOrDefault(running.Id)?.Sweeps.Contains(sweep) == true;

        var cursor = new ChangeCursor(sweep.Epoch, sweep.Changes.Count);
        string[]? changed = since?.Epoch == sweep.Epoch ? [.. sweep.Changes[since.Position..]] : null;
        RunningTrial[] running = [.. _nodes.Values.SelectMany(node => node.Report.Running).Where(IsOfSweep)];
        return new SweepActivity(cursor, changed, running, Placement.WaitingReason(sweep, Available));
    }

    /// <summary>Adds the trial to a sweep's queue, or to its count of busy slots.</summary>
    private static void AddTo(SweepQueue sweep, PendingTrial trial)
    {
        if (trial.IsQueued)
        {
            sweep.Enqueue(trial);
        }
        else if (trial.Node is not null)
        {
            sweep.Busy++;
        }
    }

    private static void RemoveFrom(SweepQueue sweep, PendingTrial trial)
    {
        if (trial.IsQueued)
        {
            sweep.Dequeue(trial);
        }
        else if (trial.Node is not null)
        {
            sweep.Busy--;
        }
    }

    private PendingTrial Add(PlannedTrial planned, TrialRecord? record)
    {
        SharedTraining training = _trainings.Join(planned.Id, planned.Settings, record?.TrainingKey);
        var trial = new PendingTrial(planned, training, _turn++) { Record = record };
        _trials[planned.Id] = trial;
        Move(trial, queued: record?.State != TrialState.Running);
        return trial;
    }

    /// <summary>The one place where a trial moves: to the queue, to a silo, or, given neither, into doubt.</summary>
    private void Move(PendingTrial trial, bool queued = false, NodeState? node = null)
    {
        trial.Sweeps.ForEach(sweep => RemoveFrom(sweep, trial));
        trial.Node?.Trials.Remove(trial);
        Queued -= trial.IsQueued ? 1 : 0;
        trial.Training.Started += (trial.IsQueued ? 1 : 0) - (queued ? 1 : 0);
        _inDoubt.Remove(trial);

        trial.IsQueued = queued;
        trial.Node = node;
        trial.InFlight = null;

        if (queued)
        {
            Queued++;
        }
        else if (node is not null)
        {
            node.Trials.Add(trial);
        }
        else
        {
            _inDoubt.Add(trial);
            trial.DoubtedAt = time.GetTimestamp();
        }

        trial.Sweeps.ForEach(sweep => AddTo(sweep, trial));
    }

    private void Forget(PendingTrial trial)
    {
        Move(trial);
        _inDoubt.Remove(trial);
        _trials.Remove(trial.Id);
        _trainings.Leave(trial);
        foreach (SweepQueue sweep in trial.Sweeps)
        {
            sweep.Trials.Remove(trial);
            if (sweep.Trials.Count == 0)
            {
                _sweeps.Remove(sweep.Id);
            }
        }
    }
}
