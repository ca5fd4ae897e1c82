using Dapper;
using Finde.Core;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Grains;
using Finde.Grains.Sweeps;
using Finde.Tests.Support;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Grains;

/// <summary>The grains on a real silo.</summary>
[Trait("Needs", "Server")]
public class SweepTests
{
    [Fact]
    public async Task A_finished_trial_is_never_trained_again_in_any_sweep_or_after_a_restart()
    {
        await using LocalSilo silo = await LocalSilo.Start("cpu", "cpu");
        SweepPlan first = TinyPlan("seeds=2");
        SweepPlan second = TinyPlan("name=other", "seeds=3");

        Cluster.AssertUndisturbed(first, await silo.Run(first));
        await silo.Restart();
        SweepTable table = await silo.Run(second);

        Cluster.AssertUndisturbed(second, table);
        Assert.Equal([true, true, false], table.Cells[0].Trials.Select(trial => trial.Reused));
        Assert.Equal([0, 1, 2], silo.Runner.Starts.Select(start => start.Seed).Order());
        Assert.Equal([first.Id, second.Id], await silo.Grains.Catalog().List());
    }

    [Fact]
    public async Task The_coordinator_writes_nothing_as_trials_finish_and_reading_activates_no_trial()
    {
        await using LocalSilo silo = await LocalSilo.Start("cpu", "cpu");

        await silo.Run(TinyPlan("seeds=40"));

        Assert.Equal(
            2,
            await Scalar(silo, "SELECT sum(version) FROM finde_grains WHERE kind IN ('plan', 'submission')")
        );
        await Eventually.Get(
            () => silo.Grains.GetGrain<IManagementGrain>(0).GetSimpleGrainStatistics(),
            all => all.All(type => !type.GrainType.Contains("TrialGrain") || type.ActivationCount == 0)
        );
    }

    [Fact]
    public async Task A_divergence_is_a_result_and_a_failure_gets_three_attempts_and_then_a_retry()
    {
        await using LocalSilo silo = await LocalSilo.Start("cpu", "cpu");
        SweepPlan plan = Parse(
            Tiny
                + $"grid:\n- seeds: [0, {ScriptedRunner.Throws}]\n- {{ variant: cfinde, k: 3, learning-rate: "
                + "1e5, solver: rk4, seeds: [1] }"
        );

        SweepTable table = await silo.Run(plan);

        Assert.Equal(SweepState.Failed, table.State);
        Assert.Equal(
            [(TrialState.Finished, 1), (TrialState.Failed, 3), (TrialState.Diverged, 1)],
            table.Cells.SelectMany(cell => cell.Trials).Select(trial => (trial.State, trial.Attempts))
        );
        Assert.Contains((await silo.Grains.Sweep(plan.Id).Status()).Problems, problem =>
            problem is { State: TrialState.Failed, Message: "The test's trial is broken." }
        );

        silo.Runner.Repaired = true;
        await silo.Grains.Sweep(plan.Id).Retry();

        Assert.Equal(SweepState.Finished, (await silo.End(plan)).State);
        Assert.Equal(1 + 3 + 1 + 1, silo.Runner.Starts.Count);
    }

    [Fact]
    public async Task Cancelling_frees_the_slots_and_keeps_the_work()
    {
        await using LocalSilo silo = await LocalSilo.Start("cpu");
        SweepPlan plan = TinyPlan("seeds=2");
        silo.Runner.Held = true;
        await silo.Grains.Catalog().Submit(plan);
        await silo.Until(plan, status => status.Running is [{ Iteration: 10, Loss: > 0 }]);

        await silo.Grains.Sweep(plan.Id).Cancel();

        await Eventually.Get(() => silo.Grains.Scheduler().Nodes(), nodes => nodes is [{ Running: [] }]);
        SweepStatus status = await silo.Grains.Sweep(plan.Id).Status();
        Assert.Equal(
            (SweepState.Cancelled, 2, 1),
            (status.State, status.Trials.Cancelled, await Scalar(silo, "SELECT count(*) FROM finde_checkpoints"))
        );

        silo.Runner.Held = false;
        SweepTable table = await silo.Run(plan);

        Cluster.AssertUndisturbed(plan, table);
        Assert.All(table.Cells[0].Trials, trial => Assert.Equal(1, trial.Attempts));
        Assert.Equal(0, await Scalar(silo, "SELECT count(*) FROM finde_checkpoints"));
    }

    [Fact]
    public async Task On_a_laptop_an_interrupted_sweep_waits_until_it_is_asked_for()
    {
        await using LocalSilo silo = await LocalSilo.Start("cpu");
        SweepPlan plan = TinyPlan();
        silo.Runner.Held = true;
        await silo.Grains.Catalog().Submit(plan);
        await silo.Until(plan, status => status.Running is [{ Iteration: 10 }]);

        await silo.Restart();
        silo.Runner.Held = false;
        await silo.Run(TinyPlan("seeds=[5]"));

        Assert.Equal(SweepState.Interrupted, (await silo.Grains.Sweep(plan.Id).Status()).State);
        await silo.Grains.Sweep(plan.Id).Resume();
        Cluster.AssertUndisturbed(plan, await silo.End(plan));
    }

    [Fact]
    public async Task Deleting_a_sweep_removes_only_the_trials_that_no_other_has()
    {
        await using LocalSilo silo = await LocalSilo.Start("cpu");
        SweepPlan doomed = TinyPlan("seeds=3");
        SweepPlan kept = TinyPlan("seeds=1");
        await silo.Run(doomed);
        await silo.Run(kept);

        await silo.Grains.Catalog().Delete(doomed.Id);
        await silo.Restart();

        Assert.Equal([kept.Id], await silo.Grains.Catalog().List());
        Assert.Equal(1, await Scalar(silo, "SELECT count(*) FROM finde_models"));
        Cluster.AssertUndisturbed(kept, await silo.End(kept));
        await Assert.ThrowsAsync<InputException>(() => silo.Grains.Sweep(doomed.Id).Status());
        Cluster.AssertUndisturbed(doomed, await silo.Run(doomed));
    }

    [Fact]
    public async Task A_trial_that_runs_out_of_GPU_memory_is_queued_again()
    {
        await using LocalSilo silo = await LocalSilo.Start("cuda:0", "cuda:0", "cpu");
        SweepPlan plan = TinyPlan("device=cuda", $"seeds=[{ScriptedRunner.RunsOutOfMemoryOnce},1]");

        SweepTable table = await silo.Run(plan);

        Cluster.AssertUndisturbed(plan, table);
        Assert.Equal([1, 2], table.Cells[0].Trials.Select(trial => trial.Attempts));
        Assert.All(silo.Runner.Starts, start => Assert.Equal("cuda:0", start.Device));
    }

    private static async Task<long> Scalar(LocalSilo silo, string sql)
    {
        await using var connection = await silo.Database.Open();
        return await connection.ExecuteScalarAsync<long>(sql);
    }
}
