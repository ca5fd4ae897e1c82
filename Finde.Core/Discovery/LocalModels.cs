using Finde.Core.Sweeps;
using Finde.Core.Trials;

namespace Finde.Core.Discovery;

/// <summary>Trains in this process, and only the models that are asked for.</summary>
internal sealed class LocalModels(DataCatalog files, CancellationToken cancellation) : IModelSource
{
    private readonly TrialRunner _runner = new(TimeProvider.System, hash => files.Contents[hash]);

    public Task Plan(PlannedCell[] cells) => Task.CompletedTask;

    public Task<byte[]?> Model(PlannedTrial trial) => Task.Run(() => Train(trial.Settings), cancellation);

    private byte[]? Train(TrialSettings settings)
    {
        (TrialResult result, byte[] model) = _runner.Run(settings, Training.Cpu, null, new Unobserved(), cancellation);
        return result.Divergence is null ? model : null;
    }
}
