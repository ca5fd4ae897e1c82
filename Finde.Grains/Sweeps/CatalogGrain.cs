using Finde.Core.Sweeps;
using Finde.Core.Sweeps.Searches;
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
        await FinishDeleting();

        // In this order, whatever is listed can be read, and whatever trains is listed.
        await GrainFactory.Sweep(plan.Id).Submit(await WithEarlierCandidates(plan));
        await this.Replace(stored, new Stored { Sweeps = [.. Others(plan.Id), plan.Id] });
        await GrainFactory.Sweep(plan.Id).Resume();
    }

    public async Task<string[]> List()
    {
        await FinishDeleting();
        return stored.State.Sweeps;
    }

    public async Task Delete(string sweep)
    {
        await FinishDeleting();
        await GrainFactory.Sweep(sweep).Cancel();

        // This one write is the deletion. Whoever next comes to the catalog finishes what a crash leaves of the rest.
        await this.Replace(stored, new Stored { Sweeps = Others(sweep), Deleting = sweep });
        await FinishDeleting();
    }

    /// <summary>
    /// A sweep keeps the plan that it was first given, so what its searches reuse is fixed here, once. No deletion can
    /// come between this and the plan's claim on those trials.
    /// </summary>
    private async Task<SweepPlan> WithEarlierCandidates(SweepPlan plan)
    {
        if (!plan.IsSearching || stored.State.Sweeps.Contains(plan.Id))
        {
            return plan;
        }

        List<SweepPlan> earlier = [];
        foreach (string sweep in stored.State.Sweeps)
        {
            if (await GrainFactory.Sweep(sweep).Plan() is { HasSearches: true } other)
            {
                earlier.Add(other);
            }
        }

        Dictionary<string, TrialRecord> records = await ledger.Read(CandidateReuse.TrialsToRead(plan, earlier));
        bool HasResult(string trial) => records.GetValueOrDefault(trial)?.Result is not null;

        return await Task.Run(() => CandidateReuse.Apply(plan, earlier, HasResult));
    }

    private async Task FinishDeleting()
    {
        if (stored.State.Deleting is not { } sweep)
        {
            return;
        }

        ISweepGrain doomed = GrainFactory.Sweep(sweep);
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
        await doomed.Forget();
        await this.Replace(stored, stored.State with { Deleting = null });
    }

    private string[] Others(string sweep) => [.. stored.State.Sweeps.Where(id => id != sweep)];

    internal sealed record Stored
    {
        public string[] Sweeps { get; init; } = [];

        /// <summary>A sweep that is no longer listed, and whose trials and data may still be there.</summary>
        public string? Deleting { get; init; }
    }
}
