using Finde.Core;
using Finde.Core.Discovery;
using Finde.Core.Sweeps;
using Finde.Core.Sweeps.Searches;
using Finde.Grains.Archive;
using Finde.Grains.Nodes;
using Finde.Grains.Scheduling;
using Finde.Grains.Trials;
using Microsoft.Extensions.Hosting;

namespace Finde.Grains.Sweeps;

/// <summary>
/// Stores the plan, and reads results from the ledger when asked. Nothing has to reach it for a grid to go on. A
/// search's plan grows with those results, and the scheduler keeps asking.
/// </summary>
[GrainType("sweep")]
internal sealed class SweepGrain(
    [PersistentState("plan")] IPersistentState<SweepGrain.StoredPlan> stored,
    [PersistentState("submission")] IPersistentState<Submission> submission,
    [PersistentState("conclusion")] IPersistentState<SweepGrain.Conclusion> conclusion,
    ITrialLedger ledger,
    IDataStore data,
    IHostApplicationLifetime host,
    TimeProvider time
) : Grain, ISweepGrain
{
    private SweepProgress? _progress;
    private CellSearch[]? _searches;

    /// <summary>The plan as the scheduler last read it, as far as this activation knows.</summary>
    private SweepPlan? _queued;

    private string Id => this.GetPrimaryKeyString();

    private SweepProgress Progress =>
        _progress ??= new SweepProgress(
            stored.State.Plan ?? throw new InputException($"The sweep {Id} has been deleted.")
        );

    public async Task Submit(SweepPlan plan)
    {
        if (stored.State.Plan is null)
        {
            // A failure is not a result, so a new sweep does not inherit another's.
            await ledger.ResetFailed(plan.AllTrialIds);
            await this.Replace(stored, new StoredPlan { Plan = plan });
        }

        await Refresh();
        await this.Replace(submission, Progress.Submit(time.GetUtcNow()));
    }

    public Task<SweepPlan?> Plan() => Task.FromResult(stored.State.Plan);

    public async Task<SweepStatus> Status()
    {
        await Refresh();
        return Progress.Status(submission.State);
    }

    public async Task<SweepTable> Table()
    {
        await Refresh();
        return Progress.Table(submission.State);
    }

    public async Task<SweepReport> Report() =>
        new(Progress.Plan, await Table(), submission.State.Time, conclusion.State.Verdict);

    public async Task Extend(PlannedCell[] cells)
    {
        SweepPlan plan = Progress.Plan;
        string[] added = [.. cells.SelectMany(cell => cell.TrialIds).Except(plan.TrialIds)];
        if (added.Length > 0)
        {
            await ledger.ResetFailed(added);
            await this.Replace(stored, new StoredPlan { Plan = plan with { Cells = cells } });
            _progress = null;
        }

        await Resume();
    }

    public async Task<bool> AdvanceSearches()
    {
        if (stored.State.Plan is null)
        {
            return true;
        }

        await Refresh();
        return !Progress.Plan.IsSearching || Progress.State(submission.State) != SweepState.Running;
    }

    public Task Conclude(Verdict verdict) =>
        stored.State.Plan is null ? Task.CompletedTask : this.Replace(conclusion, new Conclusion { Verdict = verdict });

    public Task<bool> AwaitsVerdict() =>
        Task.FromResult(stored.State.Plan?.IsDiscovery == true && conclusion.State.Verdict is null);

    public Task Resume() => submission.State.Cancelled ? Task.CompletedTask : GrainFactory.Scheduler().Open(Id);

    public Task Cancel() => Stop(reason: null);

    public Task StopEarly(string reason) => Stop(reason);

    public Task Remember(DeviceRequest devices) =>
        this.Replace(submission, submission.State with { Devices = devices });

    private async Task Stop(string? reason)
    {
        await GrainFactory.Scheduler().Close(Id);
        await this.Replace(submission, submission.State with { Cancelled = true, StopReason = reason });
        if (stored.State.Plan?.Discovery is not null)
        {
            // Not awaited, since that grain may be in the middle of a call to this one.
            GrainFactory.Discovery(Id).Stop().Ignore();
        }
    }

    public async Task Retry()
    {
        await ledger.ResetFailed(Progress.Unfinished);
        _progress = null;
        await this.Replace(submission, submission.State with { Cancelled = false, StopReason = null });
        await GrainFactory.Scheduler().Open(Id);
    }

    public async Task Forget()
    {
        DeactivateOnIdle();
        _progress = null;
        _searches = null;
        // The plan goes last, since a deletion that is cut short goes on from it.
        await (conclusion.RecordExists ? conclusion.ClearStateAsync() : Task.CompletedTask);
        await (submission.RecordExists ? submission.ClearStateAsync() : Task.CompletedTask);
        await (stored.RecordExists ? stored.ClearStateAsync() : Task.CompletedTask);
    }

    /// <summary>Reads only the records that the scheduler says have changed, when it can say.</summary>
    private async Task Refresh()
    {
        SweepProgress progress = Progress;
        SweepActivity? activity = await GrainFactory.Scheduler().Activity(Id, progress.Activity?.Cursor);
        foreach (TrialRecord record in (await ledger.Read(activity?.Changed ?? progress.Unfinished)).Values)
        {
            progress.Update(record);
        }

        progress.Activity = activity;
        progress.AwaitsVerdict = progress.Plan.Discovery is not null && conclusion.State.Verdict is null;
        if (progress.Plan.IsSearching && !submission.State.Cancelled)
        {
            await ExtendSearches();
        }

        // A sweep that is not open, as after an interruption, must not begin to train because someone looked at it.
        if (activity is not null && Progress.HasSearches && !ReferenceEquals(_queued, Progress.Plan))
        {
            await Resume();
            _queued = Progress.Plan;

            // Another sweep may have ended a new trial before it was queued, which the scheduler would not tell.
            Progress.Activity = null;
            await Refresh();
        }
    }

    /// <summary>
    /// Adds the trials that the results call for, and those that their stored results call for in turn.
    /// </summary>
    private async Task ExtendSearches()
    {
        SweepProgress progress = Progress;

        CellSearch[] searches = _searches ?? NewSearches();

        // They are kept only if all that they decide is stored.
        _searches = null;
        bool hasGrown = false;
        while (await Task.Run(() => searches.SelectMany(search => search.Advance()).ToArray()) is { Length: > 0 } added)
        {
            hasGrown = true;
            await ledger.ResetFailed(added);
            progress.Remember((await ledger.Read(added)).Values);
        }

        var searched = new Queue<CellSearch>(searches);
        PlannedCell[] cells =
        [
            .. progress.Plan.Cells.Select(cell => cell.Search is null ? cell : searched.Dequeue().Cell),
        ];

        static int Ended(PlannedCell[] all) => all.Count(cell => cell.Search?.HasEnded == true);

        // A search that ends without a winner adds no trial.
        if (hasGrown || Ended(cells) > Ended(progress.Plan.Cells))
        {
            await this.Replace(stored, new StoredPlan { Plan = progress.Plan with { Cells = cells } });
            _progress = progress.With(stored.State.Plan!);
        }

        // Once they have ended, this lets go of their data.
        _searches = Progress.Plan.IsSearching ? searches : null;
    }

    private CellSearch[] NewSearches()
    {
        var naive = new NaiveScores(IDataStore.Reader(data.ReadPart), host.ApplicationStopping);
        IEnumerable<PlannedCell> searched = Progress.Plan.Cells.Where(cell => cell.Search is not null);
        return [.. searched.Select(cell => new CellSearch(cell, id => Progress.ResultOf(id), naive.Find))];
    }

    internal sealed record Conclusion
    {
        public Verdict? Verdict { get; init; }
    }

    internal sealed record StoredPlan
    {
        public SweepPlan? Plan { get; init; }
    }
}
