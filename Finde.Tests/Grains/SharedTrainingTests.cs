using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Grains;
using Finde.Grains.Sweeps;
using Finde.Tests.Support;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Grains;

/// <summary>Weights are trained once, on a real silo.</summary>
[Trait("Needs", "Server")]
public class SharedTrainingTests
{
    private const int Iterations = 30;

    [Fact]
    public async Task Measuring_a_finished_sweep_on_other_series_takes_no_training_iterations()
    {
        await using LocalSilo silo = await LocalSilo.Start("cpu", "cpu");
        string[] models = ["variant=base,dfinde", "k=1", "seeds=2"];
        await silo.Run(TinyPlan(models));
        Assert.Equal(4 * Iterations, silo.Runner.IterationsTrained);

        SweepPlan again = TinyPlan([
            .. models,
            "test-series=3,4",
            "test-steps=25",
            "evaluate-on=test,train",
            "validation-series=1",
        ]);
        SweepTable table = await silo.Run(again);

        Assert.Equal(4 * Iterations, silo.Runner.IterationsTrained);
        Assert.All(table.Cells.SelectMany(cell => cell.Trials), trial =>
            Assert.Equal((true, 0), (trial.SharedTraining, trial.TrainSeconds))
        );
        Cluster.AssertUndisturbed(again, table);
    }

    [Fact]
    public async Task Cells_within_the_number_of_linear_invariants_share_the_base_models_training_on_any_number_of_slots()
    {
        await using LocalSilo silo = await LocalSilo.Start("cpu", "cpu", "cpu", "cpu", "cpu");
        SweepPlan plan = TinyPlan("recipe=fast", "variant=base,cfinde,dfinde", "k=1..2");

        SweepTable table = await silo.Run(plan);

        Assert.Equal(3 * Iterations, silo.Runner.IterationsTrained);
        Assert.All(table.Cells, cell => Assert.Equal(1, cell.Trials[0].Attempts));
        Cluster.AssertUndisturbed(plan, table);
        foreach (Cell cell in table.Cells)
        {
            using LoadedModel model = LoadedModel.FromBytes(await silo.Grains.Archive().Model(cell.Trials[0].Id));
            Assert.Equal((cell.Variant, cell.K), (model.Description.Shape.Variant, model.K));
        }
    }

    [Fact]
    public async Task A_quick_Newton_method_is_a_setting_of_dFINDE_alone_and_takes_no_training_of_its_own()
    {
        await using LocalSilo silo = await LocalSilo.Start("cpu", "cpu");
        SweepPlan plan = TinyPlan("variant=base,cfinde,dfinde", "k=1", "quick-newton=false,true");

        await silo.Run(plan);

        Assert.Equal(4, plan.Trials.Count());
        Assert.Equal(3 * Iterations, silo.Runner.IterationsTrained);
    }

    [Fact]
    public async Task The_second_variant_goes_on_from_the_draft_that_the_first_has_stored()
    {
        const int Drafted = 40;
        await using LocalSilo silo = await LocalSilo.Start("cpu");
        SweepPlan plan = TinyPlan(
            "recipe=fast",
            "variant=cfinde,dfinde",
            "k=2",
            "quick-newton=true",
            $"iterations={Drafting.MinFinalIterations + Drafted}"
        );

        SweepTable table = await silo.Run(plan);

        Assert.Equal(Drafted + 2 * Drafting.MinFinalIterations, silo.Runner.IterationsTrained);
        Cluster.AssertUndisturbed(plan, table);
    }

    [Fact]
    public async Task A_training_that_diverged_is_not_repeated_for_other_test_series()
    {
        await using LocalSilo silo = await LocalSilo.Start("cpu", "cpu");

        SweepTable table = await silo.Run(
            TinyPlan("variant=cfinde", "k=3", "learning-rate=1e5", "solver=rk4", "test-series=2,3")
        );

        Assert.Single(silo.Runner.Starts);
        Assert.NotNull(Assert.Single(table.Cells.Select(cell => cell.Trials[0].Divergence).Distinct()));
    }

    [Fact]
    public async Task A_silo_refuses_a_trial_with_a_setting_that_it_does_not_know_and_the_status_says_so()
    {
        await using LocalSilo silo = await LocalSilo.Start("cpu");
        SweepPlan known = TinyPlan("width=8,9");
        string newer = Json.Write(known)
            .Replace("\"width\":9", "\"width\":9,\"weightDecay\":0.1")
            .Replace(known.Cells[1].TrialIds[0], "a-newer-key");
        SweepPlan plan = Json.Read<SweepPlan>(newer);

        await silo.Grains.Catalog().Submit(plan);
        SweepStatus status = await silo.Until(plan, status => status is { Waiting: not null, Trials.Finished: 1 });
        await silo.Restart();

        Assert.Equal(
            "1 trial waits for a silo of the client's version: "
                + "local does not know the setting 'weight-decay'. Upgrade the silos.",
            status.Waiting
        );
        Assert.Single(silo.Runner.Starts);
        Assert.Contains("\"weightDecay\":0.1", Json.Write(await silo.Grains.Sweep(plan.Id).Plan()));
    }
}
