using Finde.Core.Trials;
using Finde.Grains.Nodes;

namespace Finde.Grains.Trials;

[GrainType("trial")]
internal sealed class TrialGrain(SlotTable slots, AttemptRunner runner) : Grain, ITrialGrain
{
    private SlotLease? _lease;

    public Task<StartReply> Start(Assignment assignment)
    {
        // Orleans drops a placement hint silently if that silo is gone, or has only just joined.
        bool inPlace = assignment.Silo == slots.Silo;

        // Training with a setting missing would store the old behaviour under the new key for ever.
        string? refusal = inPlace ? TrialKey.Mismatch(assignment.Trial, assignment.Settings) : null;
        if (inPlace && refusal is null && slots.TryClaim(assignment) is { } lease)
        {
            _lease = lease;
            DelayDeactivation(Timeout.InfiniteTimeSpan);
            runner.Start(lease);
        }

        LeaveWhenDone().Ignore();
        return Task.FromResult(new StartReply(inPlace ? slots.Report() : null, refusal));
    }

    /// <summary>
    /// Orleans may deactivate a grain at any time, as when its directory entry is lost with another silo. The trial is
    /// then handed back.
    /// </summary>
    public override async Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken)
    {
        if (_lease is not null)
        {
            _lease.Stop();
            await _lease.Released.WaitAsync(cancellationToken);
        }
    }

    private async Task LeaveWhenDone()
    {
        await (_lease?.Released ?? Task.CompletedTask);
        DeactivateOnIdle();
    }
}
