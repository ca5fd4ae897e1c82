namespace Finde.Grains.Scheduling;

/// <summary>
/// Notices a trial that waits beside a free slot, whatever the cause. It trusts none of the reasons for which
/// <see cref="Placement"/> lets a slot wait, since each of those needs another trial to be running.
/// </summary>
internal sealed class StallWatch(TimeProvider time)
{
    /// <summary>Twice what it takes to declare a silo dead, for which a trial in doubt may rightly wait.</summary>
    public static readonly TimeSpan Limit = TimeSpan.FromSeconds(30);

    private long? _idleSince;

    /// <summary>An attempt has been made, though it may have been too short for any report to show.</summary>
    public void NoteProgress() => _idleSince = null;

    /// <summary>What has stood still beside a free slot for too long, or null if nothing has.</summary>
    public string? Check(NodeState[] nodes, IEnumerable<SweepQueue> sweeps, IEnumerable<PendingTrial> inDoubt)
    {
        bool HasRoomFor(PendingTrial trial) =>
            nodes.Any(node => node.FreeSlots().Any(slot => trial.Needs.AreMetOn(node.Report, node.IsGpu(slot))));

        bool CouldRun(SweepQueue sweep) =>
            sweep.Queued.Any(queue =>
                nodes.Any(node => node.Report.Info.Numerics == sweep.Numerics && queue.Needs.AreMetBy(node.Report))
            );

        bool isIdle = nodes.All(node => node.Report.Running.Length == 0);
        SweepQueue? waiting = isIdle ? sweeps.FirstOrDefault(CouldRun) : null;
        _idleSince = waiting is null ? null : _idleSince ?? time.GetTimestamp();
        if (_idleSince is { } since && IsLongAgo(since))
        {
            return $"sweep {waiting!.Id} has queued trials, and every slot is free";
        }

        PendingTrial? lost = inDoubt.FirstOrDefault(trial => IsLongAgo(trial.DoubtedAt) && HasRoomFor(trial));
        return lost is null ? null : $"trial {lost.Id} is on no silo, and a slot is free";
    }

    private bool IsLongAgo(long timestamp) => time.GetElapsedTime(timestamp) > Limit;
}
