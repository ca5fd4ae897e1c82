using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Grains.Trials;
using Finde.Silo.Storage;
using Finde.Tests.Support.Simulation;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Grains;

public class FaultSimulationTests
{
    private const int Schedules = 1000;

    private static readonly int[] Faulty = [SimulatedSilo.KillsAtOnce, SimulatedSilo.KillsLater, SimulatedSilo.Throws];

    /// <summary>They share two trials.</summary>
    private static readonly SweepPlan[] Sweeps =
    [
        TinyPlan("name=one", $"seeds=[0,{SimulatedSilo.KillsAtOnce},1,2,{SimulatedSilo.Throws},3]"),
        TinyPlan("name=two", $"seeds=[{SimulatedSilo.KillsLater},2,3,4,5]"),
    ];

    [Fact]
    public async Task Through_random_faults_no_trial_is_lost_or_counted_twice_and_none_fails_for_a_neighbours_fault()
    {
        PlannedTrial[] trials = [.. Sweeps.SelectMany(plan => plan.Trials).DistinctBy(trial => trial.Id)];
        using var database = new MemoryDatabase();
        await Schema.Apply(database);
        var ledger = new SqlTrialLedger(database);
        int faults = 0;
        for (int seed = 0; seed < Schedules; seed++)
        {
            var cluster = new SimulatedCluster(seed, Sweeps, ledger);
            await Task.Run(() => cluster.Run(maxFaults: 1 + seed % 12));

            Dictionary<string, TrialRecord> records = await ledger.Read(trials.Select(trial => trial.Id));
            Assert.All(trials, trial => Check(trial, records[trial.Id], cluster, $"Seed {seed}, {trial.Label}"));
            await ledger.Remove(records.Keys);
            faults += cluster.Faults;
        }

        Assert.InRange(faults, 5 * Schedules, int.MaxValue);
    }

    private static void Check(PlannedTrial trial, TrialRecord record, SimulatedCluster cluster, string context)
    {
        var finishes = cluster
            .Silos.SelectMany(silo => silo.Finished)
            .Where(finish => finish.Trial == trial.Id)
            .ToArray();
        if (record.State == TrialState.Finished)
        {
            Assert.True(
                finishes is [var only] && record.Result.Engine == $"{only.Token}",
                $"{context} was counted {finishes.Length} times."
            );
            Assert.DoesNotContain(trial.Settings.Seed, Faulty);
            return;
        }

        Assert.True(record.State == TrialState.Failed && finishes.Length == 0, $"{context} was lost.");
        SimulatedSilo last = cluster.Silos.Single(silo => silo.Name == record.Node);
        bool metFault = last.IsDeclaredDead && last.Culprit is null;
        Assert.True(Faulty.Contains(trial.Settings.Seed) || metFault, $"{context} failed for a neighbour's fault.");
    }
}
