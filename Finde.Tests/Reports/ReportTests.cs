using System.Text.RegularExpressions;
using System.Xml.Linq;
using CsCheck;
using Finde.Core.Data;
using Finde.Core.Demos;
using Finde.Core.Discovery;
using Finde.Core.Engines;
using Finde.Core.Models;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Reports.Figures;
using Finde.Reports.Pages;
using Finde.Reports.Tables;
using Finde.Tests.Support;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Reports;

public class ReportTests
{
    [Theory]
    [InlineData("2body", "traces", 4)]
    [InlineData("2pend", "traces", 5)]
    [InlineData("kdv", "field", 2)]
    [InlineData("fhn", "traces", 2)]
    public async Task Each_system_gets_the_papers_kinds_of_figure_with_labelled_axes(
        string dataset,
        string portrait,
        int invariants
    )
    {
        (SweepReport report, Dictionary<string, byte[]> models) = Train(
            TinyPlan($"dataset={dataset}", "variant=base,dfinde", "k=1", "solver=rk4")
        );

        Figure[] figures =
        [
            .. SweepFigures
                .Scores(report)
                .Concat(await Draw(report, id => models[id]))
                .SelectMany(group => group.Figures),
        ];

        Assert.Equal(
            ["scores", "loss", portrait, "states", "error", "true-drift", "learned-drift"],
            figures.Select(figure => figure.Name[$"1-{dataset}-node-".Length..])
        );
        Assert.Equal(["truth", "base", "dFINDE, K = 1"], figures[2].Panels.Select(panel => panel.Title));
        Assert.Equal(invariants, figures[5].Panels.Length);
        Assert.All(figures[5].Panels, panel => Assert.InRange(panel.Curves[0].Points.Max(point => point.Y), 0, 1e-7));
        Assert.InRange(figures[6].Panels[0].Curves[2].Points.Max(point => point.Y), 0, 1e-10);
        Assert.All(figures, figure =>
            Assert.All(figure.Panels.SelectMany(panel => new[] { panel.XLabel, panel.YLabel }), label =>
                Assert.Contains(
                    label,
                    XElement.Parse(FigureRenderer.Svg(figure)).Descendants().Select(element => element.Value)
                )
            )
        );
    }

    [Fact]
    public void A_loss_curve_is_the_mean_of_each_stretch()
    {
        TrialSettings settings = TinyTrial("iterations=250");
        using var training = new Training(settings, settings.Data.Generate());
        double[] losses =
        [
            .. Enumerable
                .Range(0, 250)
                .Select(_ =>
                {
                    training.Step();
                    return training.Loss.Value;
                }),
        ];

        (double Iteration, double Loss)[] curve = [.. training.Save().LossCurve(250)];

        Assert.Equal([3, 5, 250], [curve[0].Iteration, curve[1].Iteration, curve[^1].Iteration]);
        Numeric.AssertClose(
            [losses[..3].Average(), losses[3..5].Average(), losses[^2..].Average()],
            [curve[0].Loss, curve[1].Loss, curve[^1].Loss],
            1e-12
        );
    }

    [Fact]
    public async Task The_page_of_ten_thousand_trials_reads_few_models_and_stays_small()
    {
        byte[] model = Train(TinyPlan("variant=dfinde", "k=1")).Models.Values.Single();
        SweepReport report = Fill(TinyPlan("variant=cfinde,dfinde", "k=1..2", "data-seed=0..49", "seeds=50"), trial =>
            trial.Settings.Seed == 0
                ? new TrialRow(trial.Id, 0, TrialState.Diverged, Divergence: new(7, Breakdown.SingularProjection))
                : new TrialRow(
                    trial.Id,
                    trial.Settings.Seed,
                    TrialState.Finished,
                    OneStep: Convert.ToInt32(trial.Id[..4], 16) * 1e-12 + 1e-12,
                    Vpt: Convert.ToInt32(trial.Id[4..8], 16) / 65536.0
                )
        );
        int reads = 0;

        string page = new ReportPage(report).Render(
            await Draw(report, _ => Interlocked.Increment(ref reads) > 0 ? model : null)
        );

        Assert.Contains("9,800 finished, 200 diverged", page);
        Assert.Contains("singular projection at iteration 7", page);
        Assert.InRange(reads, 1, 6);
        Assert.InRange(page.Length, 1, 1_000_000);
    }

    [Theory]
    [InlineData("fhn", double.NaN)]
    [InlineData("kdv", double.NaN)]
    [InlineData("2body", 1e30)]
    [InlineData("2pend", 0)]
    public async Task A_model_that_breaks_down_flies_off_or_stands_still_is_drawn_as_far_as_it_gets(
        string dataset,
        double weight
    )
    {
        (SweepReport report, Dictionary<string, byte[]> models) = Train(
            TinyPlan($"dataset={dataset}", "variant=base,cfinde", "k=1", "solver=rk4", "iterations=1")
        );
        byte[] Spoiled(string id) =>
            Checkpoint.Read(models[id]) is var end
                ? (end with { Parameters = [.. end.Parameters.Select(_ => weight)] }).ToBytes()
                : null;

        string page = new ReportPage(report).Render(await Draw(report, Spoiled));

        Assert.Equal(7, Regex.Count(page, "<svg "));
        Assert.DoesNotMatch(@"[Ee]xception|NaN|Infinity|[ "",]-?\d{9,}", Regex.Replace(page, "base64,[^\"]*", ""));
    }

    [Fact]
    public async Task A_damaged_model_costs_its_figures_and_not_the_report()
    {
        (SweepReport report, Dictionary<string, byte[]> models) = Train(TinyPlan());

        string page = new ReportPage(report).Render(await Draw(report, id => models[id][1..]));

        Assert.Contains("Some figures cannot be drawn. The checkpoint is damaged", page);
        Assert.Contains("Valid prediction time", page);
    }

    [Theory]
    [InlineData("table3")]
    [InlineData("table3-fast")]
    [InlineData("paper-check")]
    [InlineData("table-a2")]
    [InlineData("table-a3")]
    public void The_reports_sweep_file_gives_the_same_trials(string preset)
    {
        SweepPlan plan = SweepPlanner.Plan(SweepFile.Load(preset, ["name=a: \"b\" #c"]));

        SweepPlan again = Parse(SweepWriter.Write(plan));

        Assert.Equal(plan.Name, again.Name);
        Assert.Equal(plan.TrialIds.Order(), again.TrialIds.Order());
    }

    [Fact]
    public void Whatever_the_axes_every_cell_has_a_row_of_its_own_and_the_sweep_file_gives_the_same_trials()
    {
        string[] axes =
        [
            "base=node,hnn,chnn",
            "variant=base,cfinde,npm",
            "k=1..2",
            "known=[[none], [rods], [energy], [constraints]]",
            "known=rod-1",
            "recipe=fast,paper",
            "solver=rk4,dopri5",
            "rtol=1e-5,1e-6",
            "linear-invariants=true,false",
            "second-order=true,false",
            "warm-start=true,false",
            "denoise=true,false",
            "evaluate-on=test,train",
        ];
        Gen.OneOf(axes)
            .Array[2, 5]
            .Select(chosen => string.Join('|', chosen))
            .Check(150, chosen =>
            {
                SweepPlan plan = Parse("dataset: 2pend\nvariant: [base, dfinde]\nk: 1\nseeds: 1", chosen.Split('|'));

                var layout = new TableLayout(
                    Fill(plan, trial => new TrialRow(trial.Id, 0, TrialState.Queued)).Table,
                    new(CompareWithPaper: true)
                );

                Assert.Equal(plan.Cells.Length, layout.Columns.Sum(column => column.Entries.Count));
                Assert.Equal(plan.TrialIds.Order(), Parse(SweepWriter.Write(plan)).TrialIds.Order());
            });
    }

    [Fact]
    public void The_reports_sweep_file_says_how_a_file_was_read()
    {
        using var folder = new TempFolder();
        folder.Write("my data.csv", Simulated.Species.ToCsv());
        SweepPlan Plan(string yaml) => SweepPlanner.Plan(SweepFile.Parse(yaml, folder["sweep.yaml"], []));
        SweepPlan plan = Plan(
            "dataset: my data.csv\nstate: [z, x]\nvelocities: true\nvariant: [base, dfinde]\nknown: "
                + "-x*z + 1e-7*x_dot\nseeds: [4, 7]"
        );

        Assert.Equal(plan.Id, Plan(SweepWriter.Write(plan)).Id);
    }

    [Fact]
    public void The_sweep_file_of_a_discovery_names_the_path_and_leaves_out_what_discover_did()
    {
        using var folder = new TempFolder();
        Measurements data = Measurements
            .Load([folder.Write("data.csv", Simulated.Species.ToCsv())])
            .SelectColumns([0, 2]);
        SweepPlan plan = SweepPlanner.Plan(
            SweepFile.Parse($"dataset: {DataCatalog.InMemory}", "discover", []),
            files: new DataCatalog(data)
        );

        Assert.Equal(plan.TrialIds, Parse(SweepWriter.Write(plan)).TrialIds);
    }

    [Fact]
    public void A_cell_that_cannot_apply_has_a_row_of_its_own_and_stays_so_when_repeated()
    {
        SweepPlan plan = TinyPlan("dataset=2pend", "base=chnn", "known=[[energy], [rods]]");

        string page = new ReportPage(Fill(plan, trial => new TrialRow(trial.Id, 0, TrialState.Queued))).Render([]);

        Assert.Matches("(?s)known none.*n/a.*known rod-1; rod-2", page);
        Assert.Equal(plan.Id, Parse(SweepWriter.Write(plan)).Id);
    }

    [Fact]
    public void On_a_spring_only_dFINDE_holds_the_energy_to_rounding_over_a_hundred_thousand_steps()
    {
        SpringRun[] runs = MassSpring.RunAll(100_000);

        Assert.All(runs, run => Assert.Equal(100_001, run.Positions.Length));
        Assert.All(runs, run =>
            Assert.True(
                run.Variant == Variant.DFinde ? run.EnergyDrift < 1e-13 : run.EnergyDrift > 1e-6,
                $"{run.Solver} {run.Variant}: {run.EnergyDrift}"
            )
        );

        // Leapfrog's energy swings by Δt²/8, and its period is right to second order.
        Assert.Equal(0.005, runs[0].EnergyDrift, 1e-6);
        Assert.All(runs, run => Assert.Equal(Math.Cos(6), run.Positions[30], 0.005));
    }

    private static Task<FigureGroup[]> Draw(SweepReport report, Func<string, byte[]> model) =>
        new SweepFigures(report, id => Task.FromResult(model(id)), _ => throw new IOException()).Models(default);

    private static (SweepReport Report, Dictionary<string, byte[]> Models) Train(SweepPlan plan)
    {
        Dictionary<string, byte[]> models = [];
        return (Fill(plan, trial =>
            {
                (TrialResult result, models[trial.Id]) = new TrialRunner(TimeProvider.System).Run(
                    trial.Settings,
                    Training.Cpu,
                    null,
                    new Recorder(),
                    default
                );
                return new TrialRow(
                    trial.Id,
                    trial.Settings.Seed,
                    TrialState.Finished,
                    OneStep: result.OneStep,
                    Vpt: result.Vpt
                );
            }), models);
    }

    private static SweepReport Fill(SweepPlan plan, Func<PlannedTrial, TrialRow> row) =>
        new(
            plan,
            new SweepTable(
                plan.Id,
                plan.Name,
                SweepState.Finished,
                [
                    .. plan.Cells.Select(cell =>
                        Cell.Of(cell, (id, _) => row(cell.Trials.Single(trial => trial.Id == id)))
                    ),
                ]
            ),
            DateTimeOffset.UnixEpoch,
            null
        );
}
