using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Core.Sweeps;
using Finde.Core.Text;
using Finde.Grains.Archive;
using Finde.Grains.Nodes;
using Finde.Grains.Trials;
using Microsoft.Extensions.Logging;

namespace Finde.Grains.Sweeps;

/// <summary>Carries a discovery to its verdict, keyed by its sweep's id.</summary>
[Alias("finde.discovery")]
internal interface IDiscoveryGrain : IGrainWithStringKey
{
    /// <summary>
    /// Starts the work unless it is under way. The scheduler repeats this until it returns true: nothing is left to do.
    /// </summary>
    [Alias("advance")]
    Task<bool> Advance();

    [Alias("stop")]
    Task Stop();
}

/// <summary>
/// It stores nothing. The pipeline is deterministic and the trials' results are in the ledger, so after a fault a new
/// activation comes to the same verdict by the same steps.
/// </summary>
[GrainType("discovery")]
internal sealed class DiscoveryGrain(
    IDataStore store,
    ITrialLedger ledger,
    NodeInfo node,
    TimeProvider time,
    ILogger<DiscoveryGrain> logger
) : Grain, IDiscoveryGrain, IDisposable
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(2);

    private readonly CancellationTokenSource _stop = new();
    private Task? _work;

    private ISweepGrain Sweep => GrainFactory.Sweep(this.GetPrimaryKeyString());

    public async Task<bool> Advance()
    {
        bool isOver = await Sweep.Status() is not { State: SweepState.Running or SweepState.Interrupted };
        if (isOver)
        {
            await Stop();
        }
        else if (_work is not { IsCompleted: false } && !_stop.IsCancellationRequested)
        {
            _work = Attempt(_stop.Token);
        }

        return isOver;
    }

    public Task Stop()
    {
        DeactivateOnIdle();
        return _stop.CancelAsync();
    }

    public override Task OnDeactivateAsync(DeactivationReason reason, CancellationToken cancellationToken) =>
        _stop.CancelAsync();

    public void Dispose() => _stop.Dispose();

    private async Task Attempt(CancellationToken cancellation)
    {
        try
        {
            if (await Sweep.Plan() is { Discovery: { } request })
            {
                await Sweep.Conclude(await Discover(request, cancellation));
            }
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            logger.WillRetry($"finish the discovery {this.GetPrimaryKeyString()}", error.Message);
            await Task.Delay(RetryDelay, time, cancellation);
        }
    }

    private async Task<Verdict> Discover(DiscoveryRequest request, CancellationToken cancellation)
    {
        Measurements data = await Task.Run(() => request.Read(IDataStore.Reader(store.ReadPart)), cancellation);
        var parallel = new ParallelOptions
        {
            MaxDegreeOfParallelism = Math.Max(1, node.MaxBusy ?? node.Slots.Length),
            CancellationToken = cancellation,
            TaskScheduler = TaskScheduler.Default,
        };
        var models = new ClusterModels(Sweep, ledger, time, cancellation);
        try
        {
            Verdict verdict = await Task.Run(() => new Pipeline(request, data, parallel).Run(models), cancellation);
            await models.AllEnded();
            return verdict;
        }
        catch (Exception error)
            when (!models.HasFailed && error is not (OperationCanceledException or OutOfMemoryException))
        {
            // It would fail in the same way again.
            logger.DiscoveryFailed(error);
            string cause = error.GetBaseException().Message.FirstLine();
            return new(null, $"The discovery failed, which is a fault in Finde: {cause}", [], 0, []);
        }
    }
}
