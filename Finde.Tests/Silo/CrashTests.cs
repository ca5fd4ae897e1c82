using System.Text.RegularExpressions;
using Finde.Core.Sweeps;
using Finde.Grains;
using Finde.Grains.Sweeps;
using Finde.Silo.Security;
using Finde.Tests.Support;
using static Finde.Tests.Support.Plans;
using static Finde.Tests.Support.ScriptedRunner;

namespace Finde.Tests.Silo;

/// <summary>
/// Real silo processes, killed or frozen. Each sweep must end as if nothing had happened, with every trial counted
/// once.
/// </summary>
[Trait("Needs", "Server")]
[Trait("Takes", "Minutes")]
public partial class CrashTests(Postgres postgres) : IClassFixture<Postgres>
{
    private static readonly SweepPlan Plan = TinyPlan("iterations=300", "variant=dfinde", "k=2", "seeds=3");

    [SkippableTheory]
    [InlineData(false)]
    [InlineData(true)]
    public async Task A_silo_that_is_killed_loses_no_more_than_the_work_since_its_checkpoint(bool holdsTheScheduler)
    {
        await using var cluster = new Cluster(await postgres.NewDatabase());

        cluster.Hold(Hold.Fresh);
        cluster.Hold(Hold.Resumed);

        // While it is alone, the first silo gets the scheduler and the coordinator.
        Cluster.Node first = await cluster.Start("first", slots: "");
        await cluster.Submit(Plan);
        Cluster.Node[] trainers = await Task.WhenAll(cluster.Start("a"), cluster.Start("b", "cpu,cpu"));
        await cluster.Until(Plan, AllHaveCheckpointed);
        Assert.Equal(first.Ports[0], await PortOf(cluster, grains => grains.Scheduler()));
        Assert.Equal(first.Ports[0], await PortOf(cluster, grains => grains.Sweep(Plan.Id)));

        await cluster.Disconnect();
        (holdsTheScheduler ? first : trainers[1]).Process.Kill();
        cluster.Release(Hold.Fresh);

        if (!holdsTheScheduler)
        {
            SweepStatus resumed = await cluster.Until(Plan, status =>
                status.Running.Any(trial => trial is { Attempt: 2, Iteration: > 0 })
            );
            Assert.Equal(FirstCheckpoint, resumed.Running.First(trial => trial.Attempt == 2).Iteration);
        }

        cluster.Release(Hold.Resumed);
        await AssertWhole(cluster);
    }

    [SkippableFact]
    public async Task After_every_silo_is_killed_a_restart_finishes_the_sweep_with_no_client_attached()
    {
        await using Cluster cluster = await Training();

        await cluster.Disconnect();
        cluster.Nodes.ToList().ForEach(node => node.Process.Kill());
        cluster.Release(Hold.Fresh);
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
        cluster.Release(Hold.Fresh);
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
        cluster.Release(Hold.Fresh);
        await cluster.Nodes[0].Process.Says("Could not use the database");
        await postgres.Restart();

        Assert.All((await AssertWhole(cluster)).Cells[0].Trials, trial => Assert.Equal(1, trial.Attempts));
        Assert.All(cluster.Nodes, node => Assert.False(node.Process.HasExited));
    }

    [SkippableFact]
    public async Task No_piece_of_the_password_reaches_a_log_a_page_or_a_metric_even_when_the_database_fails()
    {
        await using var cluster = new Cluster(await postgres.NewDatabase("zq1 ;zq2=\"zq3'zq4"));
        Cluster.Node node = await cluster.Start("only");
        await cluster.Submit(TinyPlan());
        await cluster.End(TinyPlan());
        using var browser = new HttpClient { BaseAddress = new Uri(node.Web) };
        browser.DefaultRequestHeaders.Authorization = new("Bearer", ClusterKeys.Load(cluster.Keys).Token);
        async Task<string> Get(string path) => await (await browser.GetAsync(path)).Content.ReadAsStringAsync();
        string[] paths = ["/metrics", "/sweeps", "/sweeps/last", "/readyz", "/dashboard/DashboardCounters"];
        string[] sound = await Task.WhenAll(paths.Select(Get));

        await postgres.Crash();
        string[] failing = await Task.WhenAll(paths.Select(Get));
        await node.Process.Says("Npgsql");
        await postgres.Restart();

        Assert.Contains("finde_trials_finished", sound[0]);
        Assert.All([.. sound, .. failing, node.Process.Output, node.Process.Error], text =>
            Assert.DoesNotMatch(@"zq\d", text)
        );
    }

    private static bool AllHaveCheckpointed(SweepStatus status) =>
        status.Running.Count(trial => trial.HasCheckpointed) == 3;

    private static async Task<int> PortOf(Cluster cluster, Func<IGrainFactory, IAddressable> grain)
    {
        SiloAddress silo = await cluster.Call(grains =>
            grains.GetGrain<IManagementGrain>(0).GetActivationAddress(grain(grains)).AsTask()
        );
        return silo.Endpoint.Port;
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

    /// <summary>Two silos whose three trials stand at their first checkpoint, until they are released.</summary>
    private async Task<Cluster> Training()
    {
        var cluster = new Cluster(await postgres.NewDatabase());
        await Task.WhenAll(cluster.Start("a", "cpu,cpu"), cluster.Start("b"));
        await cluster.Hears(silos: 2);
        cluster.Hold(Hold.Fresh);
        await cluster.Submit(Plan);
        await cluster.Until(Plan, AllHaveCheckpointed);
        return cluster;
    }
}
