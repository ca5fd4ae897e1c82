using Finde.Core.Data;
using Finde.Core.Models;
using Finde.Core.Numerics;
using Finde.Core.Solvers;
using Finde.Core.Trials;
using Finde.Tests.Support;
using static Finde.Tests.Support.Numeric;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Core.Trials;

public class FastRecipeTests
{
    [Theory]
    [InlineData("fhn", 1)] // Kirchhoff's voltage law
    [InlineData("2body", 2)] // the momenta
    [InlineData("kdv", 2)] // mass, and the alternating sum that central differences cannot change
    [InlineData("2pend", 0)]
    public void The_linear_invariants_found_in_training_series_hold_on_test_series(string system, int count)
    {
        Dataset data = TinyTrial($"dataset={system}", "train-series=100", "train-steps=200").Data.Generate();
        int n = data.Train.Dimension;

        double[][] found = [.. LinearInvariants.Find(data.Train, Scaling.None(n), most: n, known: []).Chunk(n)];

        Assert.Equal(count, found.Length);
        Series test = data.Test.Series[0];
        AssertClose(
            [.. found.Select(gradient => Spans.Dot(gradient, test[0]))],
            [.. found.Select(gradient => Spans.Dot(gradient, test[test.Steps]))],
            1e-8
        );
    }

    [Theory]
    [InlineData("simd", "cfinde", 2)]
    [InlineData("simd", "dfinde", 3)]
    [InlineData("torch", "dfinde", 2)]
    [InlineData("torch", "cfinde", 3)]
    public void Predictions_conserve_momentum_exactly_far_from_the_data(string engine, string variant, int k)
    {
        TrialSettings settings = TinyTrial(
            "recipe=fast",
            "dataset=2body",
            "base=hnn",
            "train-series=20",
            $"engine={engine}",
            $"variant={variant}",
            $"k={k}"
        );
        using var training = new Training(settings, settings.Data.Generate());

        double[] step = new Predictor(training.Engine, training.Scaling, training.Solver).Step(
            Random(8, seed: 1, deviation: 3),
            rows: 1,
            dt: 0.01
        );

        Assert.Equal(k - 2, training.Engine.Shape.Learned);
        AssertClose([0, 0], [step[4] + step[6], step[5] + step[7]], 1e-9 * Spans.Norm(step));
    }

    [Theory]
    [InlineData("dataset=2body", "midpoint", 1)]
    [InlineData("dataset=fhn", "rk4", 1)]
    [InlineData("dataset=kdv", "rk4", 1)]
    [InlineData("dataset=2pend", "rk4", 2)]
    [InlineData("dataset=2pend dt=0.01", "rk4", 1)]
    public void The_automatic_solver_spends_more_where_the_data_is_sampled_more_coarsely(
        string overrides,
        string tableau,
        int steps
    )
    {
        TrialSettings settings = TinyTrial([
            "recipe=fast",
            "train-series=100",
            "train-steps=500",
            .. overrides.Split(' '),
        ]);

        Solver solver = SolverChoice.For(settings, settings.Data.Generate());

        Assert.Equal((tableau, steps), (solver.Tableau.Name, solver.Substeps));
    }

    [Fact]
    public void A_standardized_second_order_model_still_has_velocity_as_the_rate_of_position()
    {
        TrialSettings settings = TinyTrial("recipe=fast", "dataset=2pend");
        using var training = new Training(settings, settings.Data.Generate());
        double[] u = Random(8, seed: 1);

        double[] step = new Predictor(training.Engine, training.Scaling, training.Solver).Step(u, rows: 1, dt: 1e-9);

        AssertClose(u[4..], [.. step[..4].Select(change => change / 1e-9)], 1e-7);
    }

    [Fact]
    public void A_short_training_shows_the_cliff_past_the_true_number_of_invariants()
    {
        double Error(string variant, int k) =>
            Recorder
                .Run(
                    Parse(
                        "dataset: fhn\nseeds: 1\niterations: 3000\ntrain-series: 200\ntest-steps: 200",
                        $"variant={variant}",
                        $"k={k}"
                    )
                        .Trials.Single()
                        .Settings
                )
                .OneStep.Value;

        Assert.All(["cfinde", "dfinde"], variant => Assert.True(Error(variant, 3) > 10 * Error(variant, 2)));
    }
}
