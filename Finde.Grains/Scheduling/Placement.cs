using Finde.Core.Trials;

namespace Finde.Grains.Scheduling;

/// <summary>Which trial goes to which free slot.</summary>
internal static class Placement
{
    /// <summary>
    /// The next binding, or null if there is none to make. GPUs are filled before cores, and emptier devices first. The
    /// slot goes to the sweep that holds the fewest, and within it to the longest trial. If that trial must wait for the
    /// silo or the GPU to clear, the slot waits with it, or shorter trials would keep it out for ever.
    /// </summary>
    public static (NodeState Node, int Slot, SweepQueue Sweep, PendingTrial Trial)? Next(
        NodeState[] nodes,
        IEnumerable<SweepQueue> sweeps,
        DateTimeOffset now
    )
    {
        foreach (bool gpu in (bool[])[true, false])
        {
            SweepQueue[] waiting =
            [
                .. sweeps
                    .Where(sweep => sweep.Next(gpu, _ => true) is not null)
                    .OrderBy(sweep => (sweep.Busy, sweep.LastServed)),
            ];
            if (waiting.Length == 0)
            {
                continue;
            }

            var free = nodes
                .Where(node => node.Trials.Count < node.Report.Info.Slots.Length)
                .SelectMany(node =>
                    node.FreeSlots(gpu)
                        .DistinctBy(slot => node.Report.Info.Slots[slot])
                        .Select(slot => (Node: node, Slot: slot, Load: node.Load(slot)))
                );
            foreach ((NodeState node, int slot, int load) in free.OrderBy(candidate => candidate.Load))
            {
                if (
                    waiting
                        .Select(sweep => (Sweep: sweep, Trial: NextTrialFor(sweep, node, gpu, nodes, now)))
                        .FirstOrDefault(offer => offer.Trial is not null)
                        is ({ } sweep, { } trial)
                    && node.CanStart(trial)
                    && !node.IsHeldExclusively(slot)
                    && !(gpu && trial.NeedsWholeDevice && load > 0)
                )
                {
                    return (node, slot, sweep, trial);
                }
            }
        }

        return null;
    }

    /// <summary>Why some of a sweep's queued trials can run on none of the nodes, or null if all of them can.</summary>
    public static string? WaitingReason(SweepQueue sweep, IReadOnlyCollection<NodeState> nodes)
    {
        string[] slots =
        [
            .. nodes
                .Where(node => node.Report.Info.Numerics == sweep.Numerics)
                .SelectMany(node => node.Report.Info.Slots),
        ];
        int Stuck(DeviceChoice needs) => Serves(slots, needs) ? 0 : sweep.Queued(needs).Count;
        int any = Stuck(DeviceChoice.Any);
        int cpu = Stuck(DeviceChoice.Cpu);
        int cuda = Stuck(DeviceChoice.Cuda);
        string count = any + cpu + cuda == 1 ? "1 trial waits" : $"{any + cpu + cuda} trials wait";
        return any + cpu + cuda == 0 ? null
            : slots.Length == 0 && nodes.Any(node => node.Report.Info.Slots.Length > 0)
                ? $"{count} for a silo of numerics version {sweep.Numerics}. Submit the sweep with the silos' version of Finde."
            : slots.Length == 0 ? $"{count} for a silo with a slot."
            : cuda > 0 ? $"{count} for a GPU, and no silo has one."
            : $"{count} for a CPU slot, and no silo has one.";
    }

    private static bool Serves(string[] slots, DeviceChoice needs) =>
        Array.Exists(slots, slot => needs == DeviceChoice.Any || (needs == DeviceChoice.Cpu) == (slot == Training.Cpu));

    /// <summary>
    /// The sweep's trial for a slot. An unhealthy silo fails whatever it is given at once, and so always has a slot free. While
    /// there is a healthy one, it therefore gets no trial that has just failed on it, and during a backoff none at all.
    /// </summary>
    private static PendingTrial? NextTrialFor(
        SweepQueue sweep,
        NodeState node,
        bool gpu,
        NodeState[] nodes,
        DateTimeOffset now
    )
    {
        string silo = node.Report.Silo;
        bool HasAnother(DeviceChoice needs) =>
            Array.Exists(nodes, other =>
                other != node
                && other.Report.Info.Numerics == sweep.Numerics
                && !sweep.IsFailingOn(other.Report.Silo)
                && Serves(other.Report.Info.Slots, needs)
            );
        return
            sweep.Numerics != node.Report.Info.Numerics
            || (sweep.IsBackingOffFrom(silo, now) && HasAnother(sweep.Next(gpu, _ => true)!.Needs))
            ? null
            : sweep.Next(gpu, trial =>
                trial.Record is not { Failures: > 0 } record || record.Token?.Silo != silo || !HasAnother(trial.Needs)
            );
    }
}
