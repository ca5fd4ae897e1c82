using Finde.Core.Trials;
using Finde.Grains.Nodes;
using Finde.Grains.Trials;

namespace Finde.Grains.Scheduling;

/// <summary>A trial that has not ended, as the scheduler knows it.</summary>
internal sealed class PendingTrial(string id, TrialSettings settings, long arrival)
{
    private readonly double _cost = TrialCost.Of(settings);
    private readonly long _arrival = arrival;

    public static IComparer<PendingTrial> LongestFirst { get; } =
        Comparer<PendingTrial>.Create(
            (x, y) => x._cost != y._cost ? y._cost.CompareTo(x._cost) : x._arrival.CompareTo(y._arrival)
        );

    public string Id => id;

    public TrialSettings Settings => settings;

    public Requirements Needs { get; } = Requirements.Of(settings);

    /// <summary>The open sweeps that want it.</summary>
    public List<SweepQueue> Sweeps { get; } = [];

    /// <summary>Its record as last read.</summary>
    public TrialRecord? Record { get; set; }

    public bool IsQueued { get; set; }

    /// <summary>
    /// The silo that it was sent to or that reports it. A trial with no silo that is not queued is in doubt, until the
    /// ledger has been read.
    /// </summary>
    public NodeState? Node { get; set; }

    /// <summary>Set from the sending until the silo has reported the trial or answered.</summary>
    public Assignment? InFlight { get; set; }

    public bool IsOnLastAttempt => Record?.Failures >= TrialRecord.MaxFailures - 1;

    public bool NeedsWholeDevice => Record?.WholeDevice == true;

    public bool HasJustFailedOn(string silo) => Record is { Failures: > 0 } && Record.Token?.Silo == silo;
}
