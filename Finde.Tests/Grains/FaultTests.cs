using System.Net;
using Dapper;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Grains;
using Finde.Grains.Nodes;
using Finde.Grains.Sweeps;
using Finde.Silo.Hosting;
using Finde.Tests.Support;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Grains;

/// <summary>Broken devices, hopeless sweeps and interrupted deletions, on a real silo.</summary>
[Trait("Needs", "Server")]
public class FaultTests
{
    [Fact]
    public async Task A_GPU_that_fails_its_proof_has_no_slot_and_a_silo_that_was_given_it_is_not_ready()
    {
        await using LocalSilo silo = await LocalSilo.Start("cpu");
        silo.Runner.Broken = ["cuda:1"];
        await silo.Restart(new Slots(["cuda:0", "cuda:1", "cpu"]) { NeedsGpus = true });

        NodeInfo node = (await Eventually.Get(silo.Grains.Scheduler().Nodes, nodes => nodes.Length == 1))[0].Info;
        using var http = new HttpClient();
        using HttpResponseMessage ready = await http.GetAsync($"http://127.0.0.1:{silo.Setup.HttpPort}/readyz");

        Assert.Equal(["cuda:0", "cpu"], node.Slots);
        Assert.Equal("no kernel image is available", node.Faults["cuda:1"]);
        Assert.Equal(HttpStatusCode.ServiceUnavailable, ready.StatusCode);
        Assert.Contains("GPU", await ready.Content.ReadAsStringAsync());
    }

    [Fact]
    public async Task A_GPU_that_fails_later_is_taken_out_alone_at_no_cost_to_its_trials()
    {
        await using LocalSilo silo = await LocalSilo.Start("cuda:0", "cuda:1");
        silo.Runner.Broken = ["cuda:0"];
        SweepPlan plan = TinyPlan("seeds=6");

        SweepTable table = await silo.Run(plan);

        Cluster.AssertUndisturbed(plan, table);
        Assert.All(table.Cells[0].Trials, trial => Assert.Equal((1, null), (trial.Attempts, trial.Error)));
        Assert.Single(silo.Runner.Starts, start => start.Device == "cuda:0");
        Assert.Equal(["cuda:1"], (await silo.Grains.Scheduler().Nodes())[0].Info.UsableSlots);
    }

    [Fact]
    public async Task A_sweep_whose_trials_all_fail_alike_stops_early_says_why_and_can_be_retried()
    {
        await using LocalSilo silo = await LocalSilo.Start("cpu", "cpu");
        silo.Runner.Fails = _ => true;
        SweepPlan plan = TinyPlan("seeds=100..199", "variant=base,dfinde", "k=1");

        await silo.Run(plan);
        SweepStatus stopped = await silo.Grains.Sweep(plan.Id).Status();
        silo.Runner.Fails = _ => false;
        await silo.Grains.Sweep(plan.Id).Retry();

        Assert.Equal(SweepState.Failed, stopped.State);
        Assert.EndsWith("failed in the same way, and none has finished: Nothing works.", stopped.StopReason);
        Assert.InRange(stopped.Trials.Failed, 3, 10);
        Assert.Equal(SweepState.Finished, (await silo.End(plan)).State);
    }

    [Fact]
    public async Task A_sweep_goes_on_when_only_its_longest_trials_fail()
    {
        await using LocalSilo silo = await LocalSilo.Start("cpu");
        silo.Runner.Fails = settings => settings.Width == 16;
        SweepPlan plan = TinyPlan("seeds=6", "width=4,16");

        await silo.Run(plan);

        SweepStatus status = await silo.Grains.Sweep(plan.Id).Status();
        Assert.Equal((6, 6, null), (status.Trials.Finished, status.Trials.Failed, status.StopReason));
    }

    [Fact]
    public async Task A_deletion_that_is_cut_short_is_finished_before_the_sweep_runs_again()
    {
        await using LocalSilo silo = await LocalSilo.Start("cpu");
        SweepPlan plan = TinyPlan("seeds=2");
        await silo.Run(plan);
        Task<int> Execute(string sql) => silo.Database.Use(connection => connection.ExecuteScalarAsync<int>(sql));
        await Execute("CREATE TRIGGER cut BEFORE DELETE ON finde_models BEGIN SELECT RAISE(FAIL, 'cut short'); END");

        await Assert.ThrowsAsync<StorageException>(() => silo.Grains.Catalog().Delete(plan.Id));
        Assert.Equal(2, await Execute("SELECT count(*) FROM finde_trials"));
        await Execute("DROP TRIGGER cut");
        await silo.Restart();

        Assert.Empty(await silo.Grains.Catalog().List());
        Assert.Equal(0, await Execute("SELECT count(*) FROM finde_models"));
        Cluster.AssertUndisturbed(plan, await silo.Run(plan));
    }

    [Fact]
    public async Task A_home_that_an_earlier_release_left_half_deleted_is_healed()
    {
        await using LocalSilo silo = await LocalSilo.Start(
            file =>
            {
                File.Copy(Path.Join(AppContext.BaseDirectory, "Releases", "1.0.0", "finde.db"), file);
                using var connection = new Microsoft.Data.Sqlite.SqliteConnection($"Data Source={file};Pooling=false");
                connection.Execute("DELETE FROM finde_trials");
            },
            "cpu"
        );
        int left = await silo.Database.Use(connection =>
            connection.ExecuteScalarAsync<int>("SELECT count(*) FROM finde_models")
        );
        SweepPlan plan = await silo.Grains.Sweep((await silo.Grains.Catalog().List())[0]).Plan();

        Assert.Equal((0, SweepState.Finished), (left, (await silo.Run(plan)).State));
    }

    [Fact]
    public async Task An_error_of_the_database_that_cannot_pass_fails_the_trial_and_is_not_retried_for_ever()
    {
        await using LocalSilo silo = await LocalSilo.Start("cpu");
        await silo.Database.Use(connection =>
            connection.ExecuteAsync(
                "CREATE TRIGGER refuse BEFORE INSERT ON finde_models BEGIN SELECT RAISE(FAIL, 'no models'); END"
            )
        );

        TrialRow trial = (await silo.Run(TinyPlan())).Cells[0].Trials[0];

        Assert.Equal(TrialState.Failed, trial.State);
        Assert.Contains("no models", trial.Error);
    }

    [Fact]
    public async Task Other_trials_pause_from_the_start_of_a_last_attempt_until_its_first_checkpoint()
    {
        var gate = new BlameGate();
        using var started = new ManualResetEventSlim();
        using var stop = new CancellationTokenSource();
        long iterations = 0;
        void Neighbour()
        {
            gate.Enter(isLastAttempt: false);
            started.Set();
            while (!stop.IsCancellationRequested)
            {
                Interlocked.Increment(ref iterations);
                gate.GiveWay();
            }

            gate.Exit();
        }

        Task neighbour = Task.Factory.StartNew(
            Neighbour,
            default,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default
        );
        started.Wait();
        gate.Enter(isLastAttempt: true);
        long before = Interlocked.Read(ref iterations);
        Thread.Sleep(50);
        long during = Interlocked.Read(ref iterations);
        gate.Checkpointed();
        bool goesOn = SpinWait.SpinUntil(() => Interlocked.Read(ref iterations) > during, Eventually.Limit);
        gate.Exit();
        await stop.CancelAsync();
        await neighbour;

        Assert.Equal((before, true), (during, goesOn));
    }
}
