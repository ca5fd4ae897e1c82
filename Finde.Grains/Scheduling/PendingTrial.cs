using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Grains.Nodes;
using Finde.Grains.Trials;

namespace Finde.Grains.Scheduling;

/// <summary>A trial that has not ended, as the scheduler knows it.</summary>
internal sealed class PendingTrial(PlannedTrial planned, SharedTraining training, long arrival)
{
    private readonly double _cost = TrialCost.Of(planned.Settings);
    private readonly long _arrival = arrival;

    public static IComparer<PendingTrial> LongestFirst { get; } =
        Comparer<PendingTrial>.Create(
            (x, y) => x._cost != y._cost ? y._cost.CompareTo(x._cost) : x._arrival.CompareTo(y._arrival)
        );

    public string Id => planned.Id;

    public string Label => planned.Label;

    public TrialSettings Settings => planned.Settings;

    public Workload Work { get; } = TrialCost.Work(planned.Settings);

    public SharedTraining Training { get; set; } = training;

    /// <summary>It may change only while the trial is not queued.</summary>
    public Requirements Needs { get; set; } = Requirements.Of(planned.Settings);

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

    /// <summary>When it last fell into doubt.</summary>
    public long DoubtedAt { get; set; }

    public bool IsOnLastAttempt => Record?.Failures >= TrialRecord.MaxFailures - 1;

    public bool NeedsWholeDevice => Record?.WholeDevice == true;

    public bool HasJustFailedOn(string silo) => Record is { Failures: > 0 } && Record.Token?.Silo == silo;
}
