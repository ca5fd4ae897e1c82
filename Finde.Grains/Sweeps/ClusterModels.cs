using Finde.Core.Discovery;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Grains.Trials;

namespace Finde.Grains.Sweeps;

/// <summary>Gets a discovery's models by adding their trials to its sweep.</summary>
internal sealed class ClusterModels(
    ISweepGrain sweep,
    ITrialLedger ledger,
    TimeProvider time,
    CancellationToken cancellation
) : IModelSource
{
    private static readonly TimeSpan PollInterval = TimeSpan.FromMilliseconds(200);

    private PlannedCell[] _cells = [];

    /// <summary>Whether a call to the cluster or its database has failed, which may pass.</summary>
    public bool HasFailed { get; private set; }

    public Task Plan(PlannedCell[] cells) =>
        Watch(async () =>
        {
            await sweep.Extend(cells);
            return _cells = cells;
        });

    public Task<byte[]?> Model(PlannedTrial trial) =>
        Watch(async () => await End(trial.Id) == TrialState.Finished ? await ledger.ReadModel(trial.Id) : null);

    /// <summary>Waits for the planned trials that no one has asked for, since the verdict offers the best of all.</summary>
    public Task AllEnded() => Watch(() => Task.WhenAll(_cells.SelectMany(cell => cell.TrialIds).Select(End)));

    private async Task<TrialState> End(string trial)
    {
        TrialRecord? record;
        while ((record = (await ledger.Read([trial])).GetValueOrDefault(trial))?.Result is null)
        {
            await Task.Delay(PollInterval, time, cancellation);
        }

        return record.State;
    }

    private async Task<T> Watch<T>(Func<Task<T>> call)
    {
        try
        {
            return await call();
        }
        catch
        {
            HasFailed = true;
            throw;
        }
    }
}
