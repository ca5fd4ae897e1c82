using Finde.Core.Trials;
using Finde.Grains.Trials;

namespace Finde.Grains.Scheduling;

/// <summary>An open sweep's trials that have not ended.</summary>
internal sealed class SweepQueue(string id, int numerics)
{
    private const int MaxBackoffSeconds = 300;

    private readonly Dictionary<string, (int InARow, DateTimeOffset RestsUntil)> _errors = [];
    private readonly Dictionary<DeviceChoice, SortedSet<PendingTrial>> _queued = Enum.GetValues<DeviceChoice>()
        .ToDictionary(device => device, _ => new SortedSet<PendingTrial>(PendingTrial.LongestFirst));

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

    public SortedSet<PendingTrial> Queued(DeviceChoice needs) => _queued[needs];

    /// <summary>The longest queued trial that a GPU slot, or a CPU slot, can take, among those that <paramref name="suits"/>.</summary>
    public PendingTrial? Next(bool gpu, Func<PendingTrial, bool> suits)
    {
        PendingTrial? particular = _queued[gpu ? DeviceChoice.Cuda : DeviceChoice.Cpu].FirstOrDefault(suits);
        PendingTrial? any = _queued[DeviceChoice.Any].FirstOrDefault(suits);
        return particular is null || (any is not null && PendingTrial.LongestFirst.Compare(any, particular) < 0)
            ? any
            : particular;
    }

    /// <summary>Records how an attempt on a silo ended. Three errors in a row there start an exponential backoff.</summary>
    public void RecordOutcome(string silo, bool failed, DateTimeOffset now)
    {
        int errors = failed ? _errors.GetValueOrDefault(silo).InARow + 1 : 0;
        _errors[silo] = (
            errors,
            now.AddSeconds(errors < TrialRecord.MaxFailures ? 0 : Math.Min(Math.Pow(2, errors), MaxBackoffSeconds))
        );
    }

    public bool IsFailingOn(string silo) => _errors.GetValueOrDefault(silo).InARow >= TrialRecord.MaxFailures;

    public bool IsBackingOffFrom(string silo, DateTimeOffset now) => now < _errors.GetValueOrDefault(silo).RestsUntil;
}
