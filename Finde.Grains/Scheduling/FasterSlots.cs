using Finde.Core.Trials;

namespace Finde.Grains.Scheduling;

/// <summary>
/// The slots that would train a trial faster than a free slot that is on offer. They decide whether the trial takes the
/// offer, or will finish sooner by waiting. A core is never compared with another core, so none stands idle for that.
/// </summary>
internal sealed class FasterSlots
{
    private readonly NodeState _node;
    private readonly int _slot;
    private readonly (NodeState Node, int Slot)[] _faster;

    /// <param name="candidates">The nodes that would take the trial now.</param>
    public FasterSlots(PendingTrial trial, NodeState node, int slot, IEnumerable<NodeState> candidates)
    {
        (_node, _slot) = (node, slot);
        double here = Seconds(trial.Needs, trial.Work, node, slot);
        _faster =
        [
            .. from other in candidates
            from rival in other.Slots
            where node.IsGpu(slot) || other.IsGpu(rival)
            where trial.Needs.AreMetOn(other.Report, other.IsGpu(rival))
            where Seconds(trial.Needs, trial.Work, other, rival) < here
            select (other, rival),
        ];
    }

    public bool Exist => _faster.Length > 0;

    /// <summary>
    /// Whether the trial ends on the slower slot before it would end on the first faster one to free, or before those
    /// have got through all that the sweep has for them.
    /// </summary>
    public bool AreWorthPassingOver(PendingTrial trial, SweepQueue sweep)
    {
        double soonest = double.PositiveInfinity;
        double trialsPerSecond = 0;
        double trialsUnderWay = 0;
        foreach (IGrouping<NodeState, int> slots in _faster.GroupBy(faster => faster.Node, faster => faster.Slot))
        {
            if (slots.Intersect(slots.Key.FreeSlots()).Any())
            {
                return false;
            }

            Dictionary<int, double> left = slots.Key.SecondsLeft();
            foreach (int slot in slots)
            {
                double seconds = Seconds(trial.Needs, trial.Work, slots.Key, slot);
                soonest = Math.Min(soonest, left.GetValueOrDefault(slot) + seconds);
                trialsPerSecond += 1 / seconds;
                trialsUnderWay += left.GetValueOrDefault(slot) / seconds;
            }
        }

        double drained = (trialsUnderWay + Backlog(trial, sweep)) / trialsPerSecond;
        return Seconds(trial.Needs, trial.Work, _node, _slot) <= Math.Max(soonest, drained);
    }

    private static double Seconds(Requirements needs, Workload work, NodeState node, int slot) =>
        needs.Seconds(work, node.Report.Info, node.Device(slot));

    /// <summary>The queued work that belongs on the faster slots, as a number of such trials.</summary>
    private double Backlog(PendingTrial trial, SweepQueue sweep)
    {
        (NodeState node, int slot) = _faster[0];
        double There(TrialQueue queue) => Seconds(queue.Needs, queue.Work, node, slot);
        bool BelongsThere(TrialQueue queue) =>
            queue.Needs.AreMetOn(node.Report, node.IsGpu(slot))
            && (
                !queue.Needs.AreMetOn(_node.Report, _node.IsGpu(_slot))
                || There(queue) < Seconds(queue.Needs, queue.Work, _node, _slot)
            );
        return sweep.Queued.Where(BelongsThere).Sum(There) / Seconds(trial.Needs, trial.Work, node, slot);
    }
}
