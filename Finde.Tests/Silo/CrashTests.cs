using System.Text.RegularExpressions;
using Finde.Core.Sweeps;
using Finde.Grains;
using Finde.Grains.Sweeps;
using Finde.Tests.Support;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Silo;

/// <summary>
/// Real silo processes, killed or frozen. Each sweep must end as if nothing had happened, with every trial counted
/// once.
/// </summary>
[Trait("Needs", "Server")]
public partial class CrashTests(Postgres postgres) : IClassFixture<Postgres>
{
    private static readonly SweepPlan Plan = TinyPlan("iterations=300", "variant=dfinde", "k=2", "seeds=3");

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_silo_that_is_killed_loses_no_more_than_the_work_since_its_checkpoint(bool holdsTheScheduler)
    {
        await using var cluster = new Cluster(await postgres.NewDatabase());

        // While it is alone, the first silo gets the scheduler and the coordinator.
        Cluster.Node first = await cluster.Start("first", slots: "");
        await cluster.Submit(Plan);
        Cluster.Node[] trainers = await Task.WhenAll(cluster.Start("a"), cluster.Start("b", "cpu,cpu"));
        await cluster.Until(Plan, status => status.Running.Any(trial => trial is { Node: "b", HasCheckpointed: true }));
        Assert.Equal(
            first.Ports[0],
            (
                await cluster.Call(grains =>
                    grains.GetGrain<IManagementGrain>(0).GetActivationAddress(grains.Scheduler()).AsTask()
                )
            )
                .Endpoint
                .Port
        );
        Assert.Equal(
            first.Ports[0],
            (
                await cluster.Call(grains =>
                    grains.GetGrain<IManagementGrain>(0).GetActivationAddress(grains.Sweep(Plan.Id)).AsTask()
                )
            )
                .Endpoint
                .Port
        );

        await cluster.Disconnect();
        (holdsTheScheduler ? first : trainers[1]).Process.Kill();

        if (!holdsTheScheduler)
        {
            SweepStatus resumed = await cluster.Until(Plan, status =>
                status.Running.Any(trial => trial is { Attempt: 2, Iteration: > 0 })
            );
            Assert.InRange(resumed.Running.First(trial => trial.Attempt == 2).Iteration, 60, 300);
        }

        await AssertWhole(cluster);
    }

    [SkippableFact]
    public async Task After_every_silo_is_killed_a_restart_finishes_the_sweep_with_no_client_attached()
    {
        await using Cluster cluster = await Training();

        await cluster.Disconnect();
        cluster.Nodes.ToList().ForEach(node => node.Process.Kill());
        await cluster.Start("new", "cpu,cpu,cpu");

        await Eventually.Get(() => cluster.Count("finde_trials WHERE state = 'finished'"), finished => finished == 3);
        await AssertWhole(cluster);
    }

    [SkippableFact]
    public async Task A_frozen_silo_that_wakes_after_it_was_replaced_changes_nothing()
    {
        Tools.RequireSignals();
        await using Cluster cluster = await Training();
        Child frozen = cluster.Nodes.Single(node => node.Name == "b").Process;

        await cluster.Disconnect();
        await frozen.Signal("STOP");
        await Eventually.Get(() => cluster.Count("finde_trials WHERE node = 'b'"), held => held == 0);
        await frozen.Signal("CONT");

        Assert.All((await AssertWhole(cluster)).Cells[0].Trials, trial => Assert.Equal("a", trial.Node));
        Assert.NotEqual(0, await frozen.Exit());
    }

    [SkippableFact]
    public async Task Training_outlasts_a_crash_of_the_database()
    {
        await using Cluster cluster = await Training();

        await postgres.Crash();
        await cluster.Nodes[0].Process.Says("Could not use the database");
        await postgres.Restart();

        Assert.All((await AssertWhole(cluster)).Cells[0].Trials, trial => Assert.Equal(1, trial.Attempts));
        Assert.All(cluster.Nodes, node => Assert.False(node.Process.HasExited));
    }

    private static async Task<SweepTable> AssertWhole(Cluster cluster)
    {
        SweepTable table = await cluster.End(Plan);
        Cluster.AssertUndisturbed(Plan, table);
        Assert.Equal((3, 0), (await cluster.Count("finde_models"), await cluster.Count("finde_checkpoints")));
        Assert.Distinct(
            cluster
                .Nodes.SelectMany(node => FinishedTrial().Matches(node.Process.Error))
                .Select(match => match.Groups[1].Value)
        );
        return table;
    }

    [GeneratedRegex("Finished in .*Trial: \"(\\w+)\"")]
    private static partial Regex FinishedTrial();

    private async Task<Cluster> Training()
    {
        var cluster = new Cluster(await postgres.NewDatabase());
        await Task.WhenAll(cluster.Start("a", "cpu,cpu"), cluster.Start("b"));
        await Eventually.Get(() => cluster.Call(grains => grains.Scheduler().Nodes()), nodes => nodes.Length == 2);
        await cluster.Submit(Plan);
        await cluster.Until(Plan, status => status.Running.Count(trial => trial.HasCheckpointed) == 3);
        return cluster;
    }
}
