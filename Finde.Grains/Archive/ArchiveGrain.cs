using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Grains.Trials;
using Orleans.Concurrency;

namespace Finde.Grains.Archive;

/// <summary>A client's way to the stored data and models, since it has no access to the database.</summary>
[Alias("finde.archive")]
internal interface IArchiveGrain : IGrainWithStringKey
{
    [Alias("count-parts")]
    Task<int> CountParts(string content);

    [Alias("write-part")]
    Task WritePart(string content, int part, [Immutable] byte[] bytes);

    [Alias("read-part")]
    Task<byte[]?> ReadPart(string content, int part);

    [Alias("model")]
    Task<byte[]?> Model(string trial);

    /// <summary>
    /// For each trial, its last iteration and mean loss in each stretch. Empty for one with no model, or a damaged one.
    /// </summary>
    [Alias("loss-curves")]
    Task<LossPoint[][]> LossCurves([Immutable] PlannedTrial[] trials);
}

[GrainType("archive")]
[StatelessWorker]
internal sealed class ArchiveGrain(IDataStore data, ITrialLedger ledger) : Grain, IArchiveGrain
{
    public Task<int> CountParts(string content) => data.CountParts(content);

    public Task WritePart(string content, int part, byte[] bytes) => data.WritePart(content, part, bytes);

    public Task<byte[]?> ReadPart(string content, int part) => data.ReadPart(content, part);

    public Task<byte[]?> Model(string trial) => ledger.ReadModel(trial);

    public async Task<LossPoint[][]> LossCurves(PlannedTrial[] trials)
    {
        List<LossPoint[]> curves = [];
        foreach (PlannedTrial trial in trials)
        {
            curves.Add(
                await ledger.ReadModel(trial.Id) is { } model ? LossPoint.CurveOf(model, trial.Settings.Iterations) : []
            );
        }

        return [.. curves];
    }
}
