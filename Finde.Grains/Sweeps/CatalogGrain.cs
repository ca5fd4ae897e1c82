using Finde.Core.Sweeps;
using Finde.Grains.Archive;
using Finde.Grains.Trials;

namespace Finde.Grains.Sweeps;

[GrainType("catalog")]
internal sealed class CatalogGrain(
    [PersistentState("catalog")] IPersistentState<CatalogGrain.Stored> stored,
    ITrialLedger ledger,
    IDataStore data
) : Grain, ICatalogGrain
{
    public async Task Submit(SweepPlan plan)
    {
        // In this order, whatever is listed can be read, and whatever trains is listed.
        await GrainFactory.Sweep(plan.Id).Submit(plan);
        await this.Replace(stored, new Stored { Sweeps = [.. Others(plan.Id), plan.Id] });
        await GrainFactory.Sweep(plan.Id).Resume();
    }

    public Task<string[]> List() => Task.FromResult(stored.State.Sweeps);

    public async Task Delete(string sweep)
    {
        ISweepGrain doomed = GrainFactory.Sweep(sweep);
        await doomed.Cancel();
        SweepPlan? plan = await doomed.Plan();
        HashSet<string> trials = [.. plan?.NeededTrialIds ?? []];
        HashSet<string> contents = [.. plan?.Contents ?? []];
        foreach (string other in Others(sweep))
        {
            SweepPlan? kept = await GrainFactory.Sweep(other).Plan();
            trials.ExceptWith(kept?.NeededTrialIds ?? []);
            contents.ExceptWith(kept?.Contents ?? []);
        }

        await ledger.Remove(trials);
        await Task.WhenAll(contents.Select(data.Remove));
        await this.Replace(stored, new Stored { Sweeps = Others(sweep) });
        await doomed.Forget();
    }

    private string[] Others(string sweep) => [.. stored.State.Sweeps.Where(id => id != sweep)];

    internal sealed record Stored
    {
        public string[] Sweeps { get; init; } = [];
    }
}
