using Finde.Core.Trials;
using Finde.Grains.Nodes;

namespace Finde.Grains.Scheduling;

/// <summary>A silo as the scheduler knows it: its latest report, and the trials sent to it since.</summary>
internal sealed class NodeState(NodeReport report)
{
    public NodeReport Report { get; set; } = report;

    public long ReportedAt { get; set; }

    public HashSet<PendingTrial> Trials { get; } = [];

    public bool IsGpu(int slot) => Report.Info.Slots[slot] != Training.Cpu;

    public int[] FreeSlots(bool gpu) =>
        [
            .. Enumerable
                .Range(0, Report.Info.Slots.Length)
                .Where(slot => IsGpu(slot) == gpu)
                .Except(Occupants().Select(occupant => occupant.Slot)),
        ];

    /// <summary>How many trials the slot's device has.</summary>
    public int Load(int slot) =>
        Occupants().Count(occupant => Report.Info.Slots[occupant.Slot] == Report.Info.Slots[slot]);

    /// <summary>
    /// A crash takes every trial on a silo with it, so the blame is settled by a trial's last attempt: that starts only
    /// when no other start is unproven, and nothing else starts until it has saved a checkpoint or ended.
    /// </summary>
    public bool CanStart(PendingTrial trial) =>
        !Occupants()
            .Any(occupant => !occupant.Proven && (trial.IsOnLastAttempt || occupant.Trial?.IsOnLastAttempt == true));

    /// <summary>Whether the slot's GPU is held by a trial that needs all of it.</summary>
    public bool IsHeldExclusively(int slot) =>
        IsGpu(slot)
        && Occupants()
            .Any(occupant =>
                occupant.Trial?.NeedsWholeDevice == true && Report.Info.Slots[occupant.Slot] == Report.Info.Slots[slot]
            );

    private IEnumerable<(int Slot, PendingTrial? Trial, bool Proven)> Occupants()
    {
        Dictionary<string, PendingTrial> known = Trials.ToDictionary(trial => trial.Id);
        return Report
            .Running.Select(running => (running.Slot, known.GetValueOrDefault(running.Id), running.HasCheckpointed))
            .Concat(
                Trials
                    .Where(trial => trial.InFlight is not null)
                    .Select(trial => (trial.InFlight!.Slot, (PendingTrial?)trial, false))
            );
    }
}
