using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Models;
using Finde.Core.Numerics;
using Finde.Core.Sources;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Tests.Support;
using static Finde.Tests.Support.Numeric;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Core.Trials;

public class KnownInvariantTests
{
    [Theory]
    [InlineData("2body", 4)]
    [InlineData("kdv", 2)]
    [InlineData("2pend", 5)]
    [InlineData("fhn", 2)]
    public void Every_named_invariant_is_conserved_by_its_system(string name, int count)
    {
        Measurements data = Simulated.BuiltIn(name, steps: 50);
        Series series = data.Trajectories.Series[0];

        KnownInvariant[] all = new KnownInvariants(SystemSource.Named(name), data.Columns).Read("all");

        Assert.Equal(count, all.Length);
        Assert.All(all, one => Assert.Equal(one.Formula.Value(series[0]), one.Formula.Value(series[50]), 1e-7));
    }

    [Theory]
    [InlineData("cfinde", 0, 1e-5)]
    [InlineData("cfinde", 1, 1e-5)]
    [InlineData("dfinde", 0, 1e-11)]
    [InlineData("dfinde", 1, 1e-11)]
    public void A_model_preserves_what_is_known_alone_or_beside_what_it_learns(string variant, int k, double tolerance)
    {
        using var folder = new TempFolder();
        using TrainedModel trained = TrainedModel.Train(
            Simulated.Species,
            [
                $"variant={variant}",
                $"k={k}",
                "known=x*y*z = 0.3    (drift 1.1e-5)",
                "iterations=600",
                "width=8",
                "solver=rk4",
            ]
        );
        trained.Export(folder.Path);
        using TrainedModel model = TrainedModel.Load(folder.Path);

        double[][] path = [.. model.Predict([0.5, 1, 0.8], 100)];

        Assert.Equal((1 + k, 101), (model.K, path.Length));
        Assert.True(path.Max(u => Math.Abs(u[0] - 0.5)) > 0.05);
        Assert.All(path, u => Assert.Equal(0.4, u[0] * u[1] * u[2], tolerance));
        AssertClose(model.Invariants(path[0]), model.Invariants(path[^1]), 10 * tolerance);
    }

    [Theory]
    [InlineData("momentum", 2, 2)]
    [InlineData("vx1 + vx2", 2, 1)]
    [InlineData("energy", 2, 0)]
    public void A_linear_invariant_that_is_known_is_held_like_the_others_and_not_found_again(
        string known,
        int linear,
        int learned
    )
    {
        TrialSettings settings = TinyTrial(
            "recipe=fast",
            "dataset=2body",
            "train-series=20",
            "variant=dfinde",
            "k=2",
            $"known={known}"
        );
        using var training = new Training(settings, settings.Data.Generate());

        training.Step();

        Assert.Equal((linear, learned), (training.Engine.Shape.Linear, training.Engine.Shape.Learned));
        Assert.Null(training.Divergence);
        Assert.All(training.Engine.Shape.LinearInvariants.Chunk(8), gradient =>
            AssertClose([.. gradient[4..6], 1], [.. gradient[6..], Spans.Norm(gradient)], 1e-9)
        );
    }

    [Theory]
    [InlineData("known: [I_C+I_L, V_L - 1e-3*V_C]")]
    [InlineData("known: i_c + i_l, V_L-0.001*V_C")]
    [InlineData("known:\n  I_C + I_L    (drift 0.01%)\n  V_L - 0.001*V_C    (drift 1.2e-5)")]
    [InlineData("known: |\n  I_C + I_L = 2    (drift 0.01%)\n  V_L - 0.001*V_C    (drift 1.2e-5)")]
    public void The_same_formulas_are_the_same_trial_however_they_are_written(string known) =>
        Assert.Equal(
            TinyPlan("variant=dfinde", "known=I_C + I_L; V_L - 0.001*V_C").TrialIds,
            Parse($"{Tiny}\nvariant: dfinde\n{known}").TrialIds
        );

    [Fact]
    public void NPM_preserves_a_known_formula_in_any_units()
    {
        using TrainedModel model = TrainedModel.Train(
            Simulated.Oscillator().Map((value, _) => 1e-4 * value),
            ["variant=npm", "known=2*q^2 + v^2", "iterations=3", "width=4"]
        );

        double[] end = model.Predict([1e-4, 0], 50).Last();

        Assert.Equal(2e-8, 2 * end[0] * end[0] + end[1] * end[1], 1e-17);
    }

    [Fact]
    public void Names_are_the_same_in_any_order_and_none_at_all_is_the_base_model() =>
        Assert.Equal(
            [(Variant.Base, null), (Variant.DFinde, "current-law; voltage-law")],
            TinyPlan("variant=dfinde", "known=[[none], [kirchhoff], [voltage-law, current-law]]")
                .Cells.Select(cell => (cell.Settings.Variant, cell.Settings.Known))
        );

    [Fact]
    public void A_list_of_lists_is_an_axis_which_the_base_variant_ignores()
    {
        SweepPlan plan = TinyPlan("variant=base,dfinde", "k=1", "known=[[none], [voltage-law], [Kirchhoff]]");

        Assert.Equal(
            ["", "none", "voltage-law", "current-law; voltage-law"],
            plan.Cells.Select(cell => string.Concat(cell.Axes.Select(axis => axis.Value)))
        );
        Assert.Equal(TinyPlan("variant=base,dfinde", "k=1").TrialIds, plan.TrialIds.Take(2));
    }

    [Theory]
    [InlineData("I_C + * V_C", "at position 7: expected a number")]
    [InlineData("energy", "Its invariants are named current-law, kirchhoff, voltage-law, all.")]
    [InlineData("3*pi", "has no element of the state")]
    [InlineData("log(V_C)", "undefined at some of the data's states")]
    [InlineData("[I_C + I_L, (I_C + I_L)^3]", "a function of those before it")]
    [InlineData("V_C - V_C", "is constant")]
    [InlineData("[I_C, I_L, V_C, V_L]", "4 known and k = 0 are too many")]
    public void A_bad_one_is_refused_with_its_line(string known, string cause)
    {
        string message = Assert
            .Throws<InputException>(() => Parse($"dataset: fhn\nvariant: dfinde\nknown: {known}"))
            .Message;

        Assert.StartsWith("sweep.yaml, line 3: ", message);
        Assert.Contains(cause, message);
    }

    [Fact]
    public void One_that_the_data_does_not_conserve_brings_a_warning()
    {
        var files = new DataCatalog();

        SweepPlanner.Plan(
            SweepFile.Parse("dataset: fhn\nvariant: dfinde\nknown: [voltage-law, I_C]", "sweep.yaml", []),
            files: files
        );

        Assert.Contains("does not conserve 'I_C'", Assert.Single(files.Warnings));
    }
}
