using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Engines;
using Finde.Core.Engines.Simd;
using Finde.Core.Formulas;
using Finde.Core.Models;
using Finde.Core.Numerics;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Tests.Support;
using static Finde.Tests.Support.Numeric;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Core.Models;

public class ComparisonModelTests
{
    private static readonly Expression Rod = FormulaParser.Parse("x^2 + 2*y^2 + sin(x)", ["x", "y"]);

    private static readonly Dictionary<string, ModelShape> Shapes = new()
    {
        ["chnn"] = new(4, 4, BaseModel.Chnn, Variant.Base, 0) { Constraints = [Rod] },
        ["chnn with cFINDE"] = new(4, 3, BaseModel.Chnn, Variant.CFinde, 2) { Constraints = [Rod], Known = [Rod] },
        ["mechanical with npm"] = new(4, 4, BaseModel.Mechanical, Variant.Npm, 1) { Order = "2,0,3,1" },
        ["npm"] = new(4, 4, BaseModel.Node, Variant.Npm, 2),
        ["npm with a known invariant"] = new(4, 3, BaseModel.Hnn, Variant.Npm, 2) { Known = [Rod] },
        ["periodic npm"] = new(4, 3, BaseModel.Node, Variant.Npm, 2, Periodic: true),
    };

    public static TheoryData<string> Models => [.. Shapes.Keys];

    [Theory]
    [MemberData(nameof(Models))]
    public void Torchs_loss_and_gradient_are_those_of_the_prediction_without_torch(string name)
    {
        var scaling = new Scaling([1, -2, 0.3, 0.1], [0.5, 1.5, 2, 0.7], [1.2, 0.4, 0.9, 1.6], [0.1, 0.2, 0, 0]);
        EngineSetup setup = TestModels.Setup(Shapes[name], batch: 3, scaling: scaling);
        using IEngine torch = TestModels.Create("torch", setup);
        using IWeightedModel simd = SimdEngines.CreateModel(setup.Shape, scaling, 3);
        double loss = torch.Differentiate(setup).Loss;
        double[] weights = torch.Parameters;
        Batch batch = setup.Sampler.Draw(0);
        double LossAt(int index, double nudge)
        {
            simd.Parameters = [.. weights.Select((weight, i) => i == index ? weight + nudge : weight)];
            var predictor = new Predictor(simd, Scaling.None(4), setup.Solver);
            return Enumerable
                .Range(0, 3)
                .Average(row =>
                    predictor
                        .Step(batch.States.Row(row, 4).ToArray(), 1, batch.Intervals[row])
                        .Select(
                            (change, i) => Math.Pow((change - batch.Increments[4 * row + i]) / batch.Intervals[row], 2)
                        )
                        .Average()
                );
        }

        Assert.Equal(loss, LossAt(0, 0), 1e-10 * loss);
        AssertClose(
            [.. weights.Select((_, i) => (LossAt(i, 1e-6) - LossAt(i, -1e-6)) / 2e-6)],
            torch.Gradient,
            1e-5 * torch.Gradient.Max(Math.Abs)
        );
    }

    [Fact]
    public void A_CHNN_with_the_true_potential_and_masses_has_the_pendulums_true_field()
    {
        // U = 9.8·(y₁ + y₂), through one unit that stays in the linear part of tanh.
        const double Small = 1e-6;
        TrialSettings settings = TinyTrial("dataset=2pend", "base=chnn", "width=1", "solver=rk4", "substeps=10");
        Dataset data = settings.Data.Generate();
        using var training = new Training(settings, data);
        using var model = new LoadedModel(
            training.Save().Model,
            [0, Small, 0, Small, 0, 1, 0, 9.8 / Small, 0, 0, 0, 0, 0]
        );

        double[] end = model
            .Rollout(data.Test.Series[0][0].ToArray(), Enumerable.Repeat((0.1, Array.Empty<double>()), 10))
            .Last();

        AssertClose(data.Test.Series[0][10].ToArray(), end, 1e-5);
    }

    [Fact]
    public void A_CHNN_trained_in_any_units_keeps_its_rods_and_survives_an_export()
    {
        using var folder = new TempFolder();
        Measurements data = Simulated.BuiltIn("2pend", steps: 30).Map((value, _) => 100 * value);
        using TrainedModel trained = TrainedModel.Train(
            data,
            [
                "base=chnn",
                "known=x1^2 + y1^2, (x2 - x1)^2 + (y2 - y1)^2",
                "iterations=10",
                "width=8",
                "batch=8",
                "solver=rk4",
                "substeps=2",
            ]
        );
        trained.Export(folder.Path);
        using TrainedModel model = TrainedModel.Load(folder.Path);
        double[] start = data.Trajectories.Series[0][0].ToArray();

        double[] end = model.Predict(start, 10).Last();

        Assert.Equal(trained.Predict(start, 10).Last(), end);
        Assert.True(Math.Abs(end[0] - start[0]) > 0.5);
        Assert.Equal(double.Hypot(start[0], start[1]), double.Hypot(end[0], end[1]), 1e-3);
    }

    [Fact]
    public void NPM_trains_on_torch_and_brings_its_invariants_back()
    {
        TrialSettings settings = TinyTrial("variant=npm", "k=1");
        (TrialResult result, byte[] stored) = new TrialRunner(TimeProvider.System).Run(
            settings,
            Training.Cpu,
            null,
            new Recorder(),
            default
        );
        using LoadedModel model = LoadedModel.FromBytes(stored);

        double[][] path = [.. model.Rollout([0.3, 1, 0.5, 0.4], Enumerable.Repeat((0.1, Array.Empty<double>()), 20))];

        Assert.Equal(("torch", 21), (result.Engine, path.Length));
        AssertClose(model.Invariants(path[0]), model.Invariants(path[^1]), 1e-9);
    }

    [Fact]
    public void Where_a_CHNN_cannot_apply_its_cell_says_why_and_has_no_trials()
    {
        SweepPlan plan = SweepPlanner.Plan(SweepFile.Load("table-a2", []));

        PlannedCell cell = Assert.Single(plan.Cells, cell => cell.NotApplicable is not null);

        Assert.Equal(
            ("2body", BaseModel.Chnn, 0, 45),
            (cell.Settings.Dataset, cell.Settings.Base, cell.TrialIds.Length, plan.TrialIds.Count())
        );
        Assert.Contains("constraints on the positions", cell.NotApplicable);
        Assert.Contains("positions and their velocities", TinyPlan("dataset=kdv", "base=chnn").Cells[0].NotApplicable);
    }

    [Fact]
    public void Evaluating_on_the_training_series_measures_the_same_model_on_those()
    {
        TrialSettings usual = TinyTrial();
        TrialSettings onTrain = TinyTrial("evaluate-on=train");
        Dataset data = onTrain.Data.Load(_ => [], default);
        using var training = new Training(usual, usual.Data.Generate());
        while (!training.HasEnded)
        {
            training.Step();
        }

        Assert.Equal(data.Train.Series, data.Test.Series);
        Assert.Equal(
            Metrics
                .ValidPredictionTime(new Predictor(training.Engine, training.Scaling, training.Solver), data, data.Test)
                .Mean,
            Recorder.Run(onTrain).Vpt
        );
        Assert.NotEqual(Recorder.Run(usual).OneStep, Recorder.Run(onTrain).OneStep);
    }
}
