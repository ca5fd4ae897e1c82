using Finde.Core.Trials;

namespace Finde.Grains.Scheduling;

/// <summary>An open sweep's trials that have not ended.</summary>
internal sealed class SweepQueue(string id, int numerics)
{
    private readonly Dictionary<DeviceChoice, SortedSet<PendingTrial>> _queued =
        Enum.GetValues<DeviceChoice>().ToDictionary(device => device, _ => new SortedSet<PendingTrial>(PendingTrial.LongestFirst));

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

    /// <summary>The longest queued trial that a GPU slot, or a CPU slot, can take.</summary>
    public PendingTrial? Next(bool gpu)
    {
        PendingTrial? particular = _queued[gpu ? DeviceChoice.Cuda : DeviceChoice.Cpu].Min, any = _queued[DeviceChoice.Any].Min;
        return particular is null || (any is not null && PendingTrial.LongestFirst.Compare(any, particular) < 0) ? any : particular;
    }
}
