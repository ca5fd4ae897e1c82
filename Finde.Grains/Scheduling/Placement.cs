using Finde.Core.Trials;
using Finde.Grains.Nodes;

namespace Finde.Grains.Scheduling;

/// <summary>Which trial goes to which free slot.</summary>
internal static class Placement
{
    /// <summary>One or two calls may go astray while a silo joins.</summary>
    private const int UnansweredStartsToReport = 3;

    /// <summary>
    /// The next binding, or null if there is none to make. GPUs are offered before cores, and emptier devices first.
    /// The slot goes to the sweep that holds the fewest, and within it to the longest trial that will not finish sooner
    /// elsewhere. If that trial must wait for the silo or the GPU to clear, the slot waits with it, or shorter trials
    /// would keep it out for ever.
    /// </summary>
    public static Binding? Next(NodeState[] nodes, IEnumerable<SweepQueue> sweeps, DateTimeOffset now)
    {
        SweepQueue[] waiting =
        [
            .. sweeps
                .Where(sweep => sweep.Queued.Count > 0 && sweep.Failures.Verdict is null)
                .OrderBy(sweep => (sweep.Busy, sweep.LastServed)),
        ];
        foreach ((NodeState node, int slot) in FreeSlots(nodes, gpu: true).Concat(FreeSlots(nodes, gpu: false)))
        {
            Binding? Offer(SweepQueue sweep) =>
                NextTrialFor(sweep, node, slot, nodes, now) is { } trial ? new(node, slot, sweep, trial) : null;

            Binding? binding = waiting.Select(Offer).FirstOrDefault(offer => offer is not null);
            if (binding is not null && node.CanStart(binding.Trial, slot))
            {
                return binding;
            }
        }

        return null;
    }

    /// <summary>Why some of a sweep's queued trials can run on none of the nodes, or null if all of them can.</summary>
    public static string? WaitingReason(SweepQueue sweep, IReadOnlyCollection<NodeState> nodes)
    {
        NodeReport[] withSlots =
        [
            .. nodes.Select(node => node.Report).Where(node => node.Info.Slots.Length + node.Info.Faults.Count > 0),
        ];
        NodeReport[] compatible = [.. withSlots.Where(node => node.Info.Numerics == sweep.Numerics)];
        var stuck = sweep.Queued.Where(queue => !compatible.Any(queue.Needs.AreMetBy)).ToArray();
        if (stuck.Length == 0)
        {
            NodeState? deaf = nodes.FirstOrDefault(node => node.UnansweredStarts >= UnansweredStartsToReport);
            return deaf is null || sweep.Queued.Count == 0
                ? null
                : $"{deaf.Report.Info.Name} does not answer the calls that start trials. Check its port for silos.";
        }

        string missing =
            withSlots.Length == 0 ? "a silo with a slot."
            : compatible.Length == 0
                ? $"a silo of numerics version {sweep.Numerics}. Submit the sweep with the silos' version of Finde."
            : stuck[0].Needs.Missing(compatible);
        int count = stuck.Sum(queue => queue.Count);
        return count == 1 ? $"1 trial waits for {missing}" : $"{count} trials wait for {missing}";
    }

    /// <summary>One free slot of each device of this kind, the least loaded first.</summary>
    private static IEnumerable<(NodeState Node, int Slot)> FreeSlots(NodeState[] nodes, bool gpu) =>
        from node in nodes
        where node.Trials.Count < node.Report.Info.Slots.Length
        from slot in node.FreeSlots().Where(slot => node.IsGpu(slot) == gpu).DistinctBy(node.Device)
        orderby node.Load(slot)
        select (node, slot);

    /// <summary>
    /// The sweep's trial for a slot. An unhealthy silo fails whatever it is given at once, and so always has a slot
    /// free. While there is a healthy one, it therefore gets no trial that has just failed on it, and during a backoff
    /// none at all. A trial whose twin is under way comes last, but leaves no slot idle.
    /// </summary>
    private static PendingTrial? NextTrialFor(
        SweepQueue sweep,
        NodeState node,
        int slot,
        NodeState[] nodes,
        DateTimeOffset now
    )
    {
        string silo = node.Report.Silo;
        if (node.Report.Info.Numerics != sweep.Numerics)
        {
            return null;
        }

        bool IsHealthy(NodeReport other) => other.Info.Numerics == sweep.Numerics && !sweep.IsFailingOn(other.Silo);

        bool CanRunElsewhere(PendingTrial trial) =>
            nodes.Any(other => other != node && IsHealthy(other.Report) && trial.Needs.AreMetBy(other.Report));

        bool gpu = node.IsGpu(slot);
        bool isBackingOff = sweep.IsBackingOffFrom(silo, now);
        bool Suits(PendingTrial trial) =>
            trial.Training.IsAvailable && (!trial.HasJustFailedOn(silo) || !CanRunElsewhere(trial));
        TrialQueue[] queues = [.. sweep.Queued.Where(queue => queue.Needs.AreMetOn(node.Report, gpu))];
        if (isBackingOff)
        {
            queues = [.. queues.Where(queue => !CanRunElsewhere(queue.Longest(_ => true)!))];
        }

        bool IsProbe(PendingTrial trial) =>
            trial.IsQueued && queues.Any(queue => queue.Needs == trial.Needs) && Suits(trial);
        NodeState[] rivals =
        [
            .. nodes.Where(other =>
                IsHealthy(other.Report) && (gpu || other.Report.Info.Slots.Any(device => device != Training.Cpu))
            ),
        ];
        FasterSlots Faster(PendingTrial trial) =>
            new(trial, node, slot, rivals.Where(other => !trial.HasJustFailedOn(other.Report.Silo)));
        return sweep.Failures.Probes.Where(IsProbe).Min(PendingTrial.LongestFirst)
            ?? Choose(sweep, queues, trial => Suits(trial) && !trial.Training.AwaitsDraft, Faster)
            ?? Choose(sweep, queues, Suits, Faster);
    }

    /// <summary>
    /// The longest trial that has no faster slot, or else one that it pays to take from the faster ones.
    /// </summary>
    private static PendingTrial? Choose(
        SweepQueue sweep,
        TrialQueue[] queues,
        Func<PendingTrial, bool> suits,
        Func<PendingTrial, FasterSlots> faster
    )
    {
        PendingTrial[] longest =
        [
            .. queues.Select(queue => queue.Longest(suits)).OfType<PendingTrial>().Order(PendingTrial.LongestFirst),
        ];
        IEnumerable<PendingTrial> shortest = queues.Select(queue => queue.Shortest(suits)).OfType<PendingTrial>();
        return longest.FirstOrDefault(trial => !faster(trial).Exist)
            ?? longest.Concat(shortest).FirstOrDefault(trial => faster(trial).AreWorthPassingOver(trial, sweep));
    }

    public sealed record Binding(NodeState Node, int Slot, SweepQueue Sweep, PendingTrial Trial);
}
