using System.Text.Json.Nodes;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Grains;
using Finde.Grains.Sweeps;
using Finde.Silo.Security;
using Finde.Tests.Support;
using static Finde.Tests.Support.Plans;
using static Finde.Tests.Support.ScriptedRunner;

namespace Finde.Tests.Silo;

/// <summary>Real silo processes that come and go, and the command line as their client.</summary>
[Trait("Needs", "Server")]
[Trait("Takes", "Minutes")]
public class ClusterTests(Postgres postgres) : IClassFixture<Postgres>
{
    [SkippableFact]
    public async Task Trials_wait_with_a_reason_until_a_fitting_silo_joins_and_are_activated_there()
    {
        await using var cluster = new Cluster(await postgres.NewDatabase());
        SweepPlan plan = TinyPlan("device=cuda", "seeds=2", "iterations=150");
        cluster.Hold(Hold.Fresh);
        await cluster.Start("other-version", "cuda:0", TrialKey.NumericsVersion + 1);
        await cluster.Submit(plan);
        await cluster.Until(plan, status =>
            status.Waiting?.Contains($"2 trials wait for a silo of numerics version {TrialKey.NumericsVersion}") == true
        );
        await cluster.Start("cores");
        await cluster.Until(plan, status => status.Waiting == "2 trials wait for a GPU, and no silo has one.");

        Cluster.Node gpu = await cluster.Start("gpu", "cuda:0,cuda:0");

        await cluster.Until(plan, status =>
            status is { Waiting: null, Running: [{ Device: "cuda:0" }, { Device: "cuda:0" }] }
        );
        DetailedGrainStatistic[] active = await cluster.Call(grains =>
            grains.GetGrain<IManagementGrain>(0).GetDetailedGrainStatistics()
        );
        Assert.Equal(
            [gpu.Ports[0], gpu.Ports[0]],
            active
                .Where(grain => grain.GrainType.Contains("TrialGrain"))
                .Select(grain => grain.SiloAddress.Endpoint.Port)
        );
        cluster.Release(Hold.Fresh);
        Assert.All((await cluster.End(plan)).Cells[0].Trials, trial =>
            Assert.Equal(("gpu", TrialState.Finished), (trial.Node, trial.State))
        );
    }

    /// <summary>
    /// The scheduler's silo remembers where it last sent a grain's calls. Whether it forgets that when the grain leaves
    /// is a race, so several trials are tried.
    /// </summary>
    [SkippableFact]
    public async Task A_trial_moves_between_silos_that_both_live()
    {
        await using var cluster = new Cluster(await postgres.NewDatabase());
        await cluster.Start("scheduler", slots: "");
        await cluster.Hears(silos: 1);
        await Task.WhenAll(cluster.Start("a"), cluster.Start("b"));
        await cluster.Hears(silos: 3);

        for (int width = 1; width <= 6; width++)
        {
            SweepPlan plan = TinyPlan($"seeds=[{Throws}]", $"width={width}");
            await cluster.Submit(plan);

            Assert.Equal(3, (await cluster.End(plan)).Cells[0].Trials[0].Attempts);
        }

        Assert.All(cluster.Nodes.Skip(1), trainer => Assert.Contains("The attempt failed", trainer.Process.Error));
    }

    /// <summary>The hold stops every trial that begins afresh, so only one that is given the draft gets past it.</summary>
    [SkippableFact]
    public async Task A_silo_goes_on_from_the_draft_that_another_has_trained()
    {
        await using var cluster = new Cluster(await postgres.NewDatabase());
        int iterations = FirstCheckpoint / 2 + Drafting.MinFinalIterations;
        SweepPlan plan = TinyPlan("recipe=fast", "variant=cfinde,dfinde", "k=2", $"iterations={iterations}");
        cluster.Hold(Hold.Fresh);
        await cluster.Start("first");
        await cluster.Submit(plan);
        await cluster.Until(plan, status => status.Running is [{ Iteration: FirstCheckpoint }]);

        await cluster.Start("second");

        SweepStatus passed = await cluster.Until(plan, status =>
            status.Running.Any(trial => trial.Iteration > FirstCheckpoint)
        );
        Assert.Equal(["first", "second"], passed.Running.OrderBy(trial => trial.Iteration).Select(trial => trial.Node));
    }

    [SkippableFact]
    public async Task On_SIGTERM_a_silo_hands_its_trials_back_at_no_cost_and_a_watcher_moves_to_another_gateway()
    {
        Tools.RequireSignals();
        await using var cluster = new Cluster(await postgres.NewDatabase());
        SweepPlan plan = TinyPlan("iterations=600");
        cluster.Hold(Hold.Fresh);
        Cluster.Node leaving = await cluster.Start("leaving");
        await cluster.Start("staying", slots: "");
        using Child run = cluster.Finde(
            "run",
            cluster.Folder.Write("sweep.yaml", Tiny),
            "--set",
            "iterations=600",
            "--format",
            "json"
        );
        await run.Says("0/1 trials done");
        await cluster.Until(plan, status => status.Running is [{ Iteration: > 0 }]);

        await leaving.Process.Signal("TERM");

        Assert.Contains("Handed back at iteration", (await leaving.Process.Ends()).Error);
        Assert.Equal(1, await cluster.Count("finde_checkpoints"));
        cluster.Release(Hold.Fresh);
        await cluster.Start("joining");
        SweepTable table = Json.Read<SweepTable>((await run.Ends()).Output);
        Cluster.AssertUndisturbed(plan, table);
        Assert.Equal(("joining", 1), (table.Cells[0].Trials[0].Node, table.Cells[0].Trials[0].Attempts));
    }

    [SkippableFact]
    public async Task A_trial_that_aborts_its_process_takes_one_silo_and_no_other_and_fails_alone()
    {
        await using var cluster = new Cluster(await postgres.NewDatabase());
        SweepPlan plan = TinyPlan("iterations=60", $"seeds=[0,1,{KillsItsSilo}]");
        await cluster.Start("scheduler", slots: "");
        await cluster.Submit(plan);
        Cluster.Node first = await cluster.Start("first", "cpu,cpu,cpu");
        await first.Process.Exit();

        Cluster.Node second = await cluster.Start("second", "cpu,cpu,cpu");

        SweepTable table = await cluster.End(plan);
        Assert.False(second.Process.HasExited);
        Cluster.AssertUndisturbed(plan, table, exceptSeeds: KillsItsSilo);
        TrialRow culprit = table.Cells[0].Trials[2];
        Assert.Equal((TrialState.Failed, 3), (culprit.State, culprit.Attempts));
        Assert.Matches("^its process ended with exit code .*The test's trial aborts", culprit.Error);
    }

    [SkippableFact]
    public async Task A_sweep_goes_on_without_its_client_and_no_secret_reaches_a_log()
    {
        await using var cluster = new Cluster(await postgres.NewDatabase());
        Cluster.Node node = await cluster.Start("n1");
        string file = cluster.Folder.Write("sweep.yaml", Tiny);
        string token = ClusterKeys.Load(cluster.Keys).Token;
        SweepPlan plan = TinyPlan("seeds=2", "iterations=150");

        using (Child run = cluster.Finde("run", file, "--set", "seeds=2", "--set", "iterations=150"))
        {
            await run.Says($"/dashboard/?token={token}");
        }

        SweepStatus half = await cluster.Until(plan, status => status.Trials.Finished > 0);
        Assert.Equal(
            half.Trials.Finished,
            (await cluster.Call(grains => grains.Sweep(plan.Id).Table())).Cells[0].Count(TrialState.Finished)
        );
        Cluster.AssertUndisturbed(plan, await cluster.End(plan));

        string id = (await cluster.Finde("run", file, "--detach").Ends()).Output.Trim();
        Cluster.AssertUndisturbed(
            TinyPlan(),
            Json.Read<SweepTable>((await cluster.Finde("watch", id, "--format", "json").Ends()).Output)
        );
        JsonNode nodes = JsonNode.Parse((await cluster.Finde("nodes", "--format", "json").Ends()).Output);
        Assert.Equal(("n1", "cpu"), ((string)nodes[0]["name"], (string)nodes[0]["slots"][0]));

        string log = node.Process.Output + node.Process.Error;
        string finished = log.Split('\n').First(line => line.Contains("Finished in"));
        Assert.All([plan.Id, plan.TrialIds.First(), "n1"], name => Assert.Contains(name, finished));
        Assert.All([token, Postgres.Password], secret => Assert.DoesNotContain(secret, log + nodes));
    }

    [SkippableFact]
    public async Task A_wrong_database_password_is_explained_and_not_repeated()
    {
        await using var cluster = new Cluster((await postgres.NewDatabase()).Replace(Postgres.Password, "wrong-guess"));
        string[] ports =
        [
            "--port",
            $"{TestPorts.Take()}",
            "--gateway-port",
            $"{TestPorts.Take()}",
            "--http-port",
            $"{TestPorts.Take()}",
        ];

        (_, string error) = await Child
            .Dotnet("finde-silo", ["--database", cluster.Database, "--keys", cluster.Keys, .. ports])
            .Ends(1);

        Assert.Matches("^finde-silo: PostgreSQL at 127.0.0.1.*password authentication failed.*Check .*\n$", error);
        Assert.DoesNotContain("wrong-guess", error);
    }
}
