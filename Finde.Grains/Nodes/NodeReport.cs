using System.Text.Json.Serialization;
using Finde.Core.Engines;
using Finde.Core.Trials;

namespace Finde.Grains.Nodes;

/// <summary>What a silo offers.</summary>
/// <param name="Slots">Each slot's device: "cpu" for a core, or "cuda:N" for a share of that GPU.</param>
/// <param name="Gateway">Where clients reach it, as address:port.</param>
/// <param name="Dashboard">Its dashboard's address, without the token.</param>
internal sealed record NodeInfo(
    string Name,
    string[] Slots,
    int Numerics = TrialKey.NumericsVersion,
    string? Gateway = null,
    string? Dashboard = null
)
{
    /// <summary>The engines that it can use.</summary>
    public EngineChoice[] Engines { get; init; } = [EngineChoice.Simd, EngineChoice.Torch];

    /// <summary>
    /// Whether it refuses a trial whose key it cannot recompute. Release 1.0.0 trains it with the settings that it
    /// knows.
    /// </summary>
    public bool ChecksKeys { get; init; }

    /// <summary>
    /// The most trials at once, where GPU slots and CPU slots draw on the same cores. Null for no limit.
    /// </summary>
    public int? MaxBusy { get; init; }

    /// <summary>Of the devices that have been timed.</summary>
    public Dictionary<string, DeviceSpeed> Speeds { get; init; } = [];

    /// <summary>The GPUs that are out of use, and why.</summary>
    public Dictionary<string, string> Faults { get; init; } = [];

    [JsonIgnore]
    public string[] UsableSlots => Faults.Count == 0 ? Slots : [.. Slots.Where(device => !Faults.ContainsKey(device))];

    public DeviceSpeed SpeedOf(string device) => Speeds.GetValueOrDefault(device, DeviceSpeed.Nominal);
}

/// <summary>
/// The whole state of a silo's slots. It is all that a silo tells the scheduler, so any one report makes up for those
/// lost before it.
/// </summary>
/// <param name="Version">
/// Rises whenever a slot is claimed or released, so that a late report is known to be late.
/// </param>
/// <param name="Draining">It is shutting down, and takes no more trials.</param>
internal sealed record NodeReport(string Silo, NodeInfo Info, long Version, bool Draining, RunningTrial[] Running);

/// <param name="HasCheckpointed">
/// This attempt has saved progress, so losing it now is the trial's first failure.
/// </param>
/// <param name="Trouble">What holds it up, if anything does.</param>
internal sealed record RunningTrial(
    string Id,
    string Sweep,
    string Label,
    string Node,
    int Slot,
    string Device,
    int Attempt = 1,
    int Iteration = 0,
    int Iterations = 0,
    double? Loss = null,
    double? IterationsPerSecond = null,
    bool HasCheckpointed = false,
    string? Trouble = null
);

/// <summary>The scheduler's answer to a report.</summary>
/// <param name="Unwanted">Running trials that no open sweep needs.</param>
/// <param name="Queued">Trials waiting in the whole cluster.</param>
internal sealed record ReportReply(string[] Unwanted, int Queued);

/// <summary>A trial bound to a free slot.</summary>
/// <param name="Sweep">The sweep whose share of the slots it takes. Others may want it too.</param>
/// <param name="TrainingKey">As far as the scheduler knows. No other trial with this key is training.</param>
internal sealed record Assignment(
    string Trial,
    string Sweep,
    TrialSettings Settings,
    string Silo,
    int Slot,
    string Label,
    string TrainingKey
)
{
    /// <summary>If this attempt is lost before it saves a checkpoint, the trial fails.</summary>
    public bool IsLastAttempt { get; init; }

    /// <summary>An attempt of it, or of another seed of its cell, has failed or been lost with its silo.</summary>
    public bool IsSuspect { get; init; }

    /// <summary>A trial that has not started, and can go on from this one's draft.</summary>
    public string? Twin { get; init; }
}

/// <summary>A trial grain's answer to an assignment.</summary>
/// <param name="Report">Null if the grain was activated on another silo than the assignment's.</param>
/// <param name="Refusal">Why this silo can never run the trial.</param>
internal sealed record StartReply(NodeReport? Report, string? Refusal = null);

/// <summary>
/// One attempt: a silo's address, which no later process shares, and a number that the silo gives out once.
/// </summary>
internal sealed record FencingToken(string Silo, long Sequence);
