using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Core.Sweeps;
using Finde.Core.Text;
using Finde.Core.Trials;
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
/// It stores nothing. The search is deterministic and the trials' results are in the ledger, so after a fault a new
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
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(200);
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
                Verdict verdict = await Discover(request, cancellation);
                await Sweep.Conclude(verdict with { Warnings = [.. request.Warnings, .. verdict.Warnings] });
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
        if (InvariantDiscovery.Refusal(data) is { } refusal)
        {
            return refusal;
        }

        var parallel = new ParallelOptions
        {
            MaxDegreeOfParallelism = Math.Max(1, node.MaxBusy ?? node.Slots.Length),
            CancellationToken = cancellation,
            TaskScheduler = TaskScheduler.Default,
        };
        InvariantDiscovery discovery;
        try
        {
            discovery = await Task.Run(
                () => InvariantDiscovery.Search(data, request.Functions, DiscoveryPlanner.DataSeed(request), parallel),
                cancellation
            );
        }
        catch (Exception error) when (error is not (OperationCanceledException or OutOfMemoryException))
        {
            // It would fail in the same way again.
            logger.SearchFailed(error);
            return new(
                null,
                $"The search failed, which is a fault in Finde: {error.GetBaseException().Message.FirstLine()}",
                [],
                0,
                []
            );
        }

        string[] warnings = discovery.IsWorthTraining ? await Train(discovery, request, data, cancellation) : [];
        return await Task.Run(discovery.Conclude, cancellation) with { Warnings = warnings };
    }

    /// <summary>
    /// Trains models with one more learned quantity for as long as that adds a law. Returns warnings.
    /// </summary>
    private async Task<string[]> Train(
        InvariantDiscovery discovery,
        DiscoveryRequest request,
        Measurements data,
        CancellationToken cancellation
    )
    {
        HashSet<string> examined = [];
        PlannedCell[]? predictors = null;
        for (int trained = -1; trained < discovery.MaxLearned; )
        {
            trained = discovery.MaxLearned;
            PlannedCell[] cells;
            try
            {
                cells = await Task.Run(
                    () => DiscoveryPlanner.Cells(request, data, discovery.Known, trained),
                    cancellation
                );
                predictors ??= await Task.Run(
                    () => DiscoveryPlanner.Predictors(request, data, discovery.Known),
                    cancellation
                );
            }
            catch (InputException error)
            {
                return [$"No models were trained with k = {trained}: {error.Message}"];
            }

            await Sweep.Extend([.. cells, .. predictors]);
            foreach (string trial in cells.SelectMany(cell => cell.TrialIds).Where(examined.Add))
            {
                if (await ModelOf(trial, cancellation) is { } stored)
                {
                    using LoadedModel model = LoadedModel.FromBytes(stored);
                    await Task.Run(() => discovery.AddModel(model), cancellation);
                }
            }
        }

        foreach (string trial in predictors!.SelectMany(cell => cell.TrialIds))
        {
            await ModelOf(trial, cancellation);
        }

        return [];
    }

    /// <summary>Waits for the trial's result. Null if it diverged.</summary>
    private async Task<byte[]?> ModelOf(string trial, CancellationToken cancellation)
    {
        TrialRecord? record;
        while ((record = (await ledger.Read([trial])).GetValueOrDefault(trial))?.Result is null)
        {
            await Task.Delay(PollInterval, time, cancellation);
        }

        return record.State == TrialState.Finished ? await ledger.ReadModel(trial) : null;
    }
}
