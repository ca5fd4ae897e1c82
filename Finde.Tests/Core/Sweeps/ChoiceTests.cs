using Finde.Core.Engines;
using Finde.Core.Sources;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Tests.Support;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Core.Sweeps;

/// <summary>Which cells are marked, and which model stands for a sweep.</summary>
public class ChoiceTests
{
    [Fact]
    public void The_best_cell_and_its_best_seed_are_chosen_on_validation_whatever_the_test_series_say()
    {
        SweepTable table = Tables.Of(TinyPlan("variant=dfinde", "k=1..2", "seeds=3"), (trial, row) =>
        {
            double validation = 0.1 * trial.K + 0.01 * trial.Seed;
            return row with
            {
                Vpt = 1 - validation,
                OneStep = validation,
                Validation = new(1 - validation, validation),
            };
        });

        (Cell cell, TrialRow best) = Assert.Single(table.BestTrials());

        Assert.Equal([(false, false), (true, true)], table.Cells.Select(one => (one.OneStep.Best, one.Vpt.Best)));
        Assert.Equal((2, 2), (cell.K, best.Seed));
    }

    [Fact]
    public void One_lucky_seed_does_not_make_its_cell_the_model_to_use_and_each_dataset_has_its_own()
    {
        static double Vpt(TrialSettings trial) =>
            (trial.K, trial.Seed) switch
            {
                (1, 0) => 0.99,
                (1, _) => 0.1,
                _ => 0.5,
            };

        SweepPlan plan = TinyPlan("dataset=fhn,2body", "variant=dfinde", "k=1..2", "seeds=3");
        SweepTable table = Tables.Fill(plan, trial => (TrialState.Finished, 1e-9, Vpt(trial)));

        Assert.Equal([("fhn", 2), ("2body", 2)], table.BestTrials().Select(best => (best.Cell.Dataset, best.Cell.K)));
    }

    [Theory]
    [InlineData("dt=0.1,0.05")]
    [InlineData("test-steps=40,20")]
    [InlineData("data-seed=0,1")]
    public void Cells_on_other_data_are_no_rivals(string axis)
    {
        SweepPlan plan = TinyPlan(axis, "variant=base,dfinde", "k=1", "seeds=2");
        DataSettings easier = plan.Cells[^1].Settings.Data;

        SweepTable table = Tables.Fill(plan, trial =>
            (TrialState.Finished, 1e-9, (trial.Data == easier ? 0.8 : 0.2) - 0.1 * trial.K)
        );

        Assert.Equal([true, false, true, false], table.Cells.Select(cell => cell.Vpt.Best));
        Assert.DoesNotContain(table.Cells, cell => cell.Vpt.BeatsBase);
        Assert.Equal(2, table.BestTrials().Count());
    }

    [Theory]
    [InlineData(5, 0.999, false)]
    [InlineData(5, 0.9, true)]
    [InlineData(1, 0.1, false)]
    public void Neither_a_hair_nor_a_single_seed_beats_the_base_model(int seeds, double ratio, bool beats)
    {
        SweepPlan plan = TinyPlan("variant=base,dfinde", "k=1", $"seeds={seeds}");

        SweepTable table = Tables.Fill(plan, trial =>
            (TrialState.Finished, 1.85e-9 * (1 + trial.Seed) * (trial.K > 0 ? ratio : 1), 0.5)
        );

        Assert.Equal(beats, table.Cells[1].OneStep.BeatsBase);
    }

    [Fact]
    public void The_survivors_of_a_model_that_diverges_do_not_beat_the_base_model()
    {
        SweepTable table = Tables.Fill(TinyPlan("variant=base,dfinde", "k=1", "seeds=5"), trial =>
            trial is { K: 1, Seed: > 2 }
                ? (TrialState.Diverged, null, null)
                : (TrialState.Finished, 1e-9, 0.2 + 0.5 * trial.K)
        );

        Assert.False(table.Cells[1].Vpt.BeatsBase);
    }

    [Fact]
    public void Labels_name_the_settings_that_differ() =>
        Assert.Equal(
            ["fhn node dfinde k=1 learning-rate=0.001 seed 0", "fhn node dfinde k=1 learning-rate=0.01 seed 0"],
            TinyPlan("variant=dfinde", "k=1", "learning-rate=1e-3,1e-2").Trials.Select(trial => trial.Label)
        );

    [Theory]
    [InlineData("learning-rate=1000", "StepUnderflow", "Try a learning-rate below 0.05.")]
    [InlineData("standardize=true", "StepUnderflow", "Try a larger rtol or max-steps, or a learning-rate below 0.001.")]
    [InlineData(
        "variant=cfinde k=3 standardize=true",
        "SingularProjection",
        "Try a smaller k, or a learning-rate below 0.001."
    )]
    public void Advice_fits_the_trial(string settings, string cause, string advice) =>
        Assert.EndsWith(
            advice,
            new Divergence(2, Enum.Parse<Breakdown>(cause)).Describe(TinyTrial(settings.Split(' ')))
        );

    [Fact]
    public void The_fast_recipe_tests_on_fifty_series_unless_they_would_pass_the_limit()
    {
        static DataSettings Data(string yaml) => Parse(yaml).Cells[0].Settings.Data;

        Assert.Equal(50, Data("dataset: kdv").TestSeries);
        Assert.Equal(25, Data("dataset: kdv\ntest-steps: 100000").TestSeries);
    }
}
