using Finde.Core.Sweeps;
using Finde.Grains.Trials;

namespace Finde.Grains.Sweeps;

[GrainType("catalog")]
internal sealed class CatalogGrain([PersistentState("catalog")] IPersistentState<CatalogGrain.Stored> stored, ITrialLedger ledger) : Grain, ICatalogGrain
{
    public async Task Submit(SweepPlan plan)
    {
        await GrainFactory.Sweep(plan.Id).Submit(plan);
        await this.Replace(stored, new Stored { Sweeps = [.. Others(plan.Id), plan.Id] });
    }

    public Task<string[]> List() => Task.FromResult(stored.State.Sweeps);

    public async Task Delete(string sweep)
    {
        ISweepGrain doomed = GrainFactory.Sweep(sweep);
        await doomed.Cancel();
        HashSet<string> orphans = [.. (await doomed.Plan())?.TrialIds ?? []];
        foreach (string other in Others(sweep))
        {
            orphans.ExceptWith((await GrainFactory.Sweep(other).Plan())?.TrialIds ?? []);
        }

        await ledger.Remove(orphans);
        await this.Replace(stored, new Stored { Sweeps = Others(sweep) });
        await doomed.Forget();
    }

    private string[] Others(string sweep) => [.. stored.State.Sweeps.Where(id => id != sweep)];

    internal sealed record Stored
    {
        public string[] Sweeps { get; init; } = [];
    }
}
