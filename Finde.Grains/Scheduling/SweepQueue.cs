using Finde.Core.Trials;
using Finde.Grains.Trials;

namespace Finde.Grains.Scheduling;

/// <summary>An open sweep's trials that have not ended.</summary>
internal sealed class SweepQueue(string id, int numerics)
{
    private const int MaxBackoffSeconds = 300;

    private readonly Dictionary<string, (int InARow, DateTimeOffset BackoffEnd)> _errors = [];
    private readonly Dictionary<Requirements, TrialQueue> _queued = [];

    /// <summary>The cells in which an attempt has ended badly, as their settings with seed 0.</summary>
    private readonly HashSet<TrialSettings> _suspectCells = [];

    public string Id => id;

    public int Numerics => numerics;

    public Guid Epoch { get; } = Guid.NewGuid();

    public HashSet<PendingTrial> Trials { get; } = [];

    /// <summary>The ids of trials whose records changed, in order.</summary>
    public List<string> Changes { get; } = [];

    /// <summary>How many of its trials hold a slot.</summary>
    public int Busy { get; set; }

    /// <summary>The turn at which it was last given a slot.</summary>
    public long LastServed { get; set; }

    public IReadOnlyCollection<TrialQueue> Queued => _queued.Values;

    public FailureStreak Failures { get; } = new();

    public void Enqueue(PendingTrial trial)
    {
        if (!_queued.TryGetValue(trial.Needs, out TrialQueue? queue))
        {
            queue = _queued[trial.Needs] = new(trial.Needs);
        }

        queue.Add(trial);
    }

    public void Dequeue(PendingTrial trial)
    {
        TrialQueue queue = _queued[trial.Needs];
        queue.Remove(trial);
        if (queue.Count == 0)
        {
            _queued.Remove(trial.Needs);
        }
    }

    /// <summary>
    /// Records how an attempt on a silo ended. Three errors in a row there start an exponential backoff.
    /// </summary>
    public void RecordOutcome(string silo, bool failed, DateTimeOffset now)
    {
        int errors = failed ? _errors.GetValueOrDefault(silo).InARow + 1 : 0;
        double backoff = errors < TrialRecord.MaxFailures ? 0 : Math.Min(Math.Pow(2, errors), MaxBackoffSeconds);
        _errors[silo] = (errors, now.AddSeconds(backoff));
    }

    /// <summary>What aborts one seed's process is likely to abort the others'.</summary>
    public void NoteError(TrialSettings settings, TrialRecord? record)
    {
        if (record?.Error is not null)
        {
            _suspectCells.Add(settings with { Seed = 0 });
        }
    }

    /// <inheritdoc cref="Nodes.Assignment.IsSuspect"/>
    public bool Suspects(PendingTrial trial) => _suspectCells.Contains(trial.Settings with { Seed = 0 });

    public bool IsFailingOn(string silo) => _errors.GetValueOrDefault(silo).InARow >= TrialRecord.MaxFailures;

    public bool IsBackingOffFrom(string silo, DateTimeOffset now) => now < _errors.GetValueOrDefault(silo).BackoffEnd;
}
