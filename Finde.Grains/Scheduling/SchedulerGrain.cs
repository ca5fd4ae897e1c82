using Finde.Core.Trials;
using Finde.Grains.Nodes;
using Finde.Grains.Trials;
using Microsoft.Extensions.Logging;
using Microsoft.Extensions.Options;
using Orleans.Concurrency;
using Orleans.Runtime.Placement;

namespace Finde.Grains.Scheduling;

/// <summary>Does the I/O for a <see cref="Schedule"/>. All that it stores is the list of open sweeps.</summary>
[GrainType("scheduler")]
[Reentrant]
internal sealed class SchedulerGrain(
    [PersistentState("scheduler")] IPersistentState<SchedulerGrain.Stored> stored,
    ITrialLedger ledger,
    IClusterMembershipService membership,
    IOptions<SchedulerOptions> options,
    TimeProvider time,
    ILogger<SchedulerGrain> logger
) : Grain, ISchedulerGrain
{
    /// <summary>A start only claims a slot. One that arrives after all is fenced by the ledger like any other.</summary>
    private static readonly TimeSpan StartTimeout = TimeSpan.FromSeconds(10);

    private readonly Schedule _schedule = new(time);

    /// <summary>The open discoveries and searches. They stay open while they have no trial to train.</summary>
    private readonly Dictionary<string, Steering> _steered = [];

    private readonly HashSet<string> _stopping = [];

    private Task _storing = Task.CompletedTask;
    private bool _resolving;
    private bool _resolveAgain;
    private bool _errorLogged;

    public override async Task OnActivateAsync(CancellationToken cancellationToken)
    {
        foreach (string sweep in options.Value.ResumeOpenSweeps ? stored.State.OpenSweeps : [])
        {
            await Load(sweep);
        }
    }

    public async Task Open(string sweep)
    {
        await Load(sweep);
        Steer();
        Advance();
        await Store();
    }

    public Task Close(string sweep)
    {
        _schedule.Close(sweep);
        _steered.Remove(sweep);
        return Store();
    }

    public Task<ReportReply> Report(NodeReport report)
    {
        string[] unwanted = _schedule.Observe(report);
        Steer();
        Advance();
        if (_schedule.FindStall() is { } stall)
        {
            StartAfresh(stall);
        }

        return Task.FromResult(new ReportReply(unwanted, _schedule.Queued));
    }

    public Task<SweepActivity?> Activity(string sweep, ChangeCursor? since)
    {
        SweepActivity? searching = _steered.ContainsKey(sweep) ? new(new(Guid.Empty, 0), null, [], null) : null;
        return Task.FromResult(_schedule.Activity(sweep, since) ?? searching);
    }

    public Task<NodeReport[]> Nodes() => Task.FromResult(_schedule.Nodes);

    private async Task Load(string sweep)
    {
        if (await GrainFactory.Sweep(sweep).Plan() is { } plan)
        {
            int left = _schedule.Open(plan, await ledger.Read(plan.AllTrialIds));
            if (!_steered.ContainsKey(sweep))
            {
                logger.SweepOpened(sweep, left);
            }

            // This drops any earlier call, whose answer must not close it.
            if (plan.Discovery is not null)
            {
                _steered[sweep] = new Steering(GrainFactory.Discovery(sweep).Advance);
            }
            else if (plan.IsSearching)
            {
                _steered[sweep] = new Steering(GrainFactory.Sweep(sweep).AdvanceSearches);
            }
        }
    }

    private SiloStatus StatusOf(string silo) =>
        membership.CurrentSnapshot.GetSiloStatus(SiloAddress.FromParsableString(silo));

    private void Advance()
    {
        foreach (NodeReport node in _schedule.Nodes.Where(node => StatusOf(node.Silo) == SiloStatus.Dead))
        {
            _schedule.RemoveNode(node.Silo);
        }

        _schedule.Place().ForEach(assignment => Send(assignment).Ignore());
        foreach ((string sweep, string reason) in _schedule.Hopeless.Where(hopeless => _stopping.Add(hopeless.Sweep)))
        {
            StopEarly(sweep, reason).Ignore();
        }

        _resolveAgain = true;
        if (!_resolving)
        {
            ResolveInDoubt().Ignore();
        }
    }

    /// <summary>
    /// The next report activates a scheduler that has nothing of this one's, and takes the open sweeps up as after a
    /// crash. Running trials go on meanwhile.
    /// </summary>
    private void StartAfresh(string stall)
    {
        logger.SchedulerStalled(StallWatch.Limit.TotalSeconds, stall);
        options.Value.ResumeOpenSweeps = true;
        DeactivateOnIdle();
    }

    /// <summary>The sweep closes itself. If the call is lost, the next report repeats it.</summary>
    private async Task StopEarly(string sweep, string reason)
    {
        try
        {
            await GrainFactory.Sweep(sweep).StopEarly(reason);
            logger.SweepStopped(sweep, reason);
        }
        finally
        {
            _stopping.Remove(sweep);
        }
    }

    private void Steer()
    {
        foreach ((string sweep, Steering steering) in _steered.ToArray())
        {
            if (steering.IsOver)
            {
                _steered.Remove(sweep);
            }
            else
            {
                steering.Prompt();
            }
        }
    }

    private async Task Send(Assignment assignment)
    {
        var reply = new StartReply(Report: null);
        try
        {
            RequestContext.Set(IPlacementDirector.PlacementHintKey, SiloAddress.FromParsableString(assignment.Silo));
            Task<StartReply> call = GrainFactory.NewTrial(assignment.Trial).Start(assignment);
            RequestContext.Remove(IPlacementDirector.PlacementHintKey);
            reply = await call.WaitAsync(StartTimeout, time);
            if (reply.Report is null)
            {
                logger.WillRetry($"start trial {assignment.Trial}", $"Orleans did not place it on {assignment.Silo}.");
            }
        }
        catch (Exception error)
        {
            logger.WillRetry($"start trial {assignment.Trial}", error.Message);
        }

        _schedule.Answered(assignment, reply);
        Advance();
    }

    /// <summary>One of these runs at a time. What it cannot finish, the next report starts again.</summary>
    private async Task ResolveInDoubt()
    {
        _resolving = true;
        try
        {
            while (_resolveAgain)
            {
                _resolveAgain = false;
                if (_schedule.InDoubt is { Length: > 0 } ids)
                {
                    await Resolve(ids, await ledger.Read(ids));
                    Steer();
                    _schedule.Place().ForEach(assignment => Send(assignment).Ignore());
                }

                await Store();
            }

            _errorLogged = false;
        }
        catch (Exception error)
        {
            if (!_errorLogged)
            {
                logger.WillRetry("bring the queue up to date", error.Message);
            }

            _errorLogged = true;
        }
        finally
        {
            _resolving = false;
        }
    }

    private async Task Resolve(string[] ids, Dictionary<string, TrialRecord> records)
    {
        // A silo that membership does not list has either just joined or long gone. A fresh list tells which.
        if (
            records.Values.Any(record =>
                record.State == TrialState.Running && StatusOf(record.Token!.Silo) == SiloStatus.None
            )
        )
        {
            await membership.Refresh();
        }

        foreach (string id in ids)
        {
            TrialRecord? record = records.GetValueOrDefault(id);
            if (_schedule.Resolve(id, record, silo => StatusOf(silo) is SiloStatus.Dead or SiloStatus.None))
            {
                if (
                    await ledger.RecordFailure(id, record!.Token!, $"its silo, {record.Node}, stopped without warning.")
                )
                {
                    logger.TrialLost(id, _schedule.SweepOf(id), record.Node);
                }

                _resolveAgain = true;
            }
        }
    }

    /// <summary>Writes the list of open sweeps if it has changed, one write at a time.</summary>
    private Task Store() => _storing = StoreAfter(_storing);

    private async Task StoreAfter(Task earlier)
    {
        await earlier.ConfigureAwait(
            ConfigureAwaitOptions.SuppressThrowing | ConfigureAwaitOptions.ContinueOnCapturedContext
        );
        string[] before = stored.State.OpenSweeps;
        string[] open = [.. _schedule.OpenSweeps.Union(_steered.Keys)];
        if (!open.SequenceEqual(before))
        {
            await this.Replace(stored, new Stored { OpenSweeps = open });
            Array.ForEach([.. before.Except(open)], sweep => logger.SweepClosed(sweep));
        }
    }

    internal sealed record Stored
    {
        public string[] OpenSweeps { get; init; } = [];
    }
}
