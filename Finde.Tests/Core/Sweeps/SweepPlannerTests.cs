using System.Text;
using Finde.Core.Engines;
using Finde.Core.Models;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Tests.Support;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Core.Sweeps;

public class SweepPlannerTests
{
    [Fact]
    public void Table3_is_the_papers_46_cells_of_five_seeds_at_the_papers_settings()
    {
        SweepPlan plan = SweepPlanner.Plan(SweepFile.Load("table3", []));

        Assert.Equal((46, 230), (plan.Cells.Length, plan.TrialIds.Distinct().Count()));
        Assert.Equal(
            [
                ("2body", BaseModel.Hnn, 100_000, 0.01, 10_000, Precision.F32, false),
                ("kdv", BaseModel.Node, 30_000, 0.001, 10_000, Precision.F64, false),
                ("2pend", BaseModel.Node, 100_000, 0.1, 5_000, Precision.F32, true),
                ("fhn", BaseModel.Node, 30_000, 0.1, 2_000, Precision.F32, false),
            ],
            plan.Cells.Select(cell => cell.Settings)
                .Select(s =>
                    (s.Data.System, s.Base, s.Iterations, s.Data.Dt, s.Data.TestSteps, s.Precision, s.SecondOrder)
                )
                .Distinct()
        );
        Assert.Equal(
            (200, 200, 1e-3, Optimizer.Adam, "dopri5", 1000, 500, 10),
            plan.Cells.Select(cell => cell.Settings)
                .Select(s =>
                    (
                        s.Width,
                        s.Batch,
                        s.LearningRate,
                        s.Optimizer,
                        s.Solver,
                        s.Data.TrainSeries,
                        s.Data.TrainSteps,
                        s.Data.TestSeries
                    )
                )
                .Distinct()
                .Single()
        );
    }

    [Fact]
    public void Every_preset_expands() =>
        Assert.All(SweepFile.Presets, preset =>
            Assert.StartsWith(
                preset + "-",
                SweepPlanner.Plan(SweepFile.Load(preset, []), files: new() { FindFormulas = (_, _) => [] }).Id
            )
        );

    /// <summary>
    /// If this changes, stored results are no longer reused. Only a new numerics version may do that.
    /// </summary>
    [Fact]
    public void A_trials_key_is_the_same_in_every_release() =>
        Assert.Equal(
            "5eb3bf4c89b856b9babaca91",
            Parse("dataset: fhn\nrecipe: paper\nvalidation-series: 0").TrialIds.First()
        );

    [Theory]
    [InlineData("learning-rate=0.001", "learning-rate=1e-3")]
    [InlineData("iterations=3000", "Iterations=3e3")]
    [InlineData("width=8", "k=2")]
    [InlineData("solver=rk4", "solver=RK4 rtol=1e-3")]
    [InlineData("seeds=3", "seeds=[2,0..1]")]
    public void Two_ways_to_say_the_same_are_the_same_trials(string first, string second) =>
        Assert.Equal(TinyPlan(first).Id, TinyPlan(second.Split(' ')).Id);

    [Fact]
    public void Every_setting_of_a_built_in_system_takes_part_in_the_key()
    {
        string[] changes =
        [
            "iterations=31",
            "draft=true solver=auto iterations=3000",
            "batch=9",
            "width=9",
            "depth=3",
            "activation=silu",
            "optimizer=soap",
            "learning-rate=0.1",
            "standardize=true",
            "linear-invariants=true",
            "warm-start=true",
            "second-order=true",
            "solver=rk4",
            "substeps=2",
            "rtol=0.1",
            "atol=0.1",
            "max-steps=7",
            "quick-newton=true",
            "precision=f64",
            "engine=torch",
            "device=cpu",
            "dt=0.2",
            "data-seed=1",
            "train-series=4",
            "train-steps=41",
            "test-series=3",
            "test-steps=41",
            "validation-series=1",
            "evaluate-on=train",
        ];

        Assert.Equal(
            Setting.Overrides.Select(setting => setting.Name).Except(["denoise", "long-steps"]),
            changes.Select(change => change.Split('=')[0])
        );
        Assert.Distinct(
            changes
                .Append("k=2")
                .Append("seeds=[1]")
                .Append("k=1")
                .Append("solver=auto iterations=3000")
                .Select(change => TinyPlan(["variant=dfinde", "k=1", .. change.Split(' ')]))
                .Select(plan => plan.TrialIds.Single())
        );
    }

    [Fact]
    public void A_block_overrides_the_top_level_and_set_overrides_both()
    {
        SweepPlan plan = Parse(
            "width: 10\nbatch: 11\ngrid:\n- &first { dataset: fhn, width: 12, batch: 13 }\n- { <<: *first, "
                + "dataset: kdv }\n- dataset: 2pend",
            "batch=14"
        );

        Assert.Equal(
            [("fhn", 12, 14), ("kdv", 12, 14), ("2pend", 10, 14)],
            plan.Cells.Select(cell => (cell.Settings.Data.System, cell.Settings.Width, cell.Settings.Batch))
        );
    }

    [Fact]
    public void A_further_axis_makes_cells_of_its_own_and_base_rows_ignore_k()
    {
        SweepPlan plan = TinyPlan("variant=base,dfinde", "k=1..2", "learning-rate=[1e-3, 3e-3]", "seeds=2");

        Assert.Equal(
            ["0.001 0", "0.001 1", "0.001 2", "0.003 0", "0.003 1", "0.003 2"],
            plan.Cells.Select(cell =>
                $"{Assert.Single(cell.Axes, axis => axis.Name == "learning-rate").Value} {cell.Settings.K}"
            )
        );
        Assert.All(plan.Cells, cell => Assert.Equal([0, 1], cell.Seeds));
    }

    [Fact]
    public void A_setting_that_some_cells_ignore_is_no_axis() =>
        Assert.All(TinyPlan("variant=base,dfinde", "k=1", "linear-invariants=true").Cells, cell =>
            Assert.Empty(cell.Axes)
        );

    [Fact]
    public void Blocks_that_overlap_share_their_cells() =>
        Assert.Equal([0, 1, 7], Assert.Single(Parse("dataset: fhn\ngrid:\n- seeds: 2\n- seeds: [1, 7]").Cells).Seeds);

    [Fact]
    public void A_sweep_may_have_as_many_trials_as_the_limit() =>
        Assert.Equal(SweepFile.MaxTrials, TinyPlan("seeds=1000", "data-seed=1..100").TrialIds.Count());

    [Fact]
    public void A_plan_survives_being_stored()
    {
        SweepPlan plan = TinyPlan("variant=base,dfinde", "k=1", "width=4,5");

        Assert.Equal(plan.Trials, Json.Read<SweepPlan>(Json.Write(plan)).Trials);
    }

    [Theory]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16", false, "\n")]
    [InlineData("utf-16BE", true, "\r")]
    [InlineData("latin1", false, "\n")]
    public void A_file_reads_the_same_however_it_was_saved(string encodingName, bool mark, string newLine)
    {
        const string Text = "Name: größe\nDataset: FHN\nVariant: [Base, cFINDE]\nK: 2\nlearning_rate: 0.002\n";
        using var folder = new TempFolder();
        var encoding = Encoding.GetEncoding(encodingName);
        File.WriteAllBytes(
            folder["s.yaml"],
            [.. mark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Text.Replace("\n", newLine))]
        );

        Assert.Equal(
            Parse(
                """{"name": "größe", "dataset": "fhn", "variant": ["base", "cfinde"], "k": 2, "learning-rate": 2e-3}"""
            ).Id,
            SweepPlanner.Plan(SweepFile.Load(folder["s.yaml"], [])).Id
        );
    }

    [Theory]
    [InlineData("learning-rate={min: 1e-4, max: 1e-2, log: true, count: 5}", "0.0001 0.000316 0.001 0.00316 0.01")]
    [InlineData("learning-rate={min: 0.1, max: 0.4, step: 0.1}", "0.1 0.2 0.3 0.4")]
    [InlineData("learning-rate={min: 1e-5, max: 1e-3, log: true, step: 10}", "1e-5 0.0001 0.001")]
    [InlineData("width={min: 16, max: 200, log: true, step: 2}", "16 32 64 128")]
    [InlineData("width=[4, {min: 16, max: 48, step: 16}]", "4 16 32 48")]
    [InlineData("width={min: 3, max: 5}", "3 4 5")]
    public void A_range_in_a_grid_is_an_axis(string range, string values) =>
        Assert.Equal(values.Split(' '), TinyPlan(range).Cells.Select(cell => cell.Axes[0].Value));

    [Fact]
    public void A_setting_on_the_command_line_leaves_the_space() =>
        Assert.Equal(
            ["learning-rate"],
            TinySearch("width=5").Cells[0].Search.Settings.Space.Select(dimension => dimension.Name)
        );
}
