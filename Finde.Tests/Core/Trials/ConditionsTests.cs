using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Systems;
using Finde.Tests.Support;
using static Finde.Tests.Support.Numeric;

namespace Finde.Tests.Core.Trials;

/// <summary>Models of data with parameters and inputs.</summary>
public class ConditionsTests
{
    private const string Energy = "known=L*w^2/2 - 9.81*cos(a)";

    private static readonly Equations Pendulums = Example("pendulum-length");
    private static readonly Equations Pushed = Example("pushed-pendulum");

    [Fact]
    public void A_model_predicts_a_length_that_it_has_not_seen_and_keeps_its_energy()
    {
        Measurements data = Measure(Pendulums);
        Series truth = (Pendulums with { Seed = 7, Series = 1, Rows = 101 }).Simulate().Series[0];
        using TrainedModel model = TrainedModel.Train(data, ["variant=dfinde", Energy, "iterations=2000", "width=32"]);

        double[][] path = [.. model.Predict(truth[0].ToArray(), 100)];

        Assert.Equal(["L"], model.Parameters);
        Assert.DoesNotContain(data.Trajectories.Series, series => series[0][2] == truth[0][2]);
        AssertClose(truth[100].ToArray(), path[^1], 0.05);
        Assert.All(path, state => Assert.Equal(truth[0][2], state[2]));
        Assert.Equal(Pendulums.Invariants[0].Value(path[0]), Pendulums.Invariants[0].Value(path[^1]), 1e-10);
    }

    [Fact]
    public void A_model_follows_a_force_that_it_has_not_seen_and_keeps_the_rods_length()
    {
        Series truth = (Pushed with { Seed = 7, Series = 1, Rows = 61 }).Simulate().Series[0];
        double[][] force = [.. truth.Column(4).Select(value => new[] { value })];
        using TrainedModel model = TrainedModel.Train(
            Measure(Pushed),
            ["variant=dfinde", "known=x^2 + y^2; x*u + y*v", "iterations=2000", "width=32"]
        );

        double[][] driven = [.. model.PredictDriven(truth[0].ToArray(), force)];
        double[] free = model.Predict([.. truth[0][..4], 0], 60).Last();

        Assert.Equal(["F"], model.Inputs);
        AssertClose(truth[60].ToArray(), driven[^1], 0.02);
        Assert.True(
            Math.Abs(free[0] - truth[60][0]) + Math.Abs(free[2] - truth[60][2]) > 0.1,
            "The force should matter."
        );
        Assert.Equal(truth.Column(4), driven.Select(state => state[4]), (a, b) => Math.Abs(a - b) < 1e-12);
        Assert.Equal(Pushed.Invariants[0].Value(driven[0]), Pushed.Invariants[0].Value(driven[^1]), 1e-10);
    }

    [Theory]
    [InlineData("variant=cfinde", "k=2", "engine=simd")]
    [InlineData("variant=dfinde", "k=2", "engine=torch")]
    [InlineData("variant=npm", "k=1", "second-order=false")]
    [InlineData("variant=dfinde", "k=1", "base=hnn")]
    [InlineData("variant=cfinde", "k=1", "base=mechanical")]
    [InlineData("variant=cfinde", "known=x^2 + y^2 + 0.001*m; x*u + y*v + u", "base=chnn")]
    [InlineData("variant=dfinde", "k=2", "standardize=false")]
    public void Every_model_leaves_the_conditions_alone_and_exports_them(params string[] settings)
    {
        using var folder = new TempFolder();
        double[] start = [0.7, 0.2, 0.6, -0.8, 0.4, 0.3];
        using TrainedModel trained = TrainedModel.Train(
            ConditionsFirst(),
            [.. settings, "iterations=3", "width=8", "test-steps=3"]
        );
        trained.Export(folder.Path);
        using TrainedModel model = TrainedModel.Load(folder.Path);

        double[] end = model.Predict(start, 3).Last();

        Assert.Equal(start[..2], end[..2]);
        Assert.NotEqual(start[2..], end[2..]);
        Assert.Equal(trained.Predict(start, 3).Last(), end);
        Assert.NotEqual(end[2..], model.Predict([0.7, -0.2, .. start[2..]], 3).Last()[2..]);
        Assert.NotEqual(end[2..], model.Predict([1.4, 0.2, .. start[2..]], 3).Last()[2..]);
        Assert.Equal(model.Invariants(start), model.Invariants([0.7, -0.2, .. start[2..]]));
        Assert.Contains("\"format\": 3", File.ReadAllText(folder["model.json"]));
    }

    [Fact]
    public void A_linear_invariant_is_found_in_the_state_and_never_in_a_parameter()
    {
        const string Exchange = """
            state: [a, b, c]
            parameters: { k: [0.5, 2] }
            inputs: { F: sin(k*t) }
            rates: { a: k*(b - a) + F, b: k*(a - b) - F, c: a - c }
            starts: { a: [0, 1], b: [0, 1], c: [0, 1] }
            dt: 0.1
            rows: 30
            """;
        using TrainedModel model = TrainedModel.Train(
            Measure(EquationFile.Parse(Exchange, "test")),
            ["variant=dfinde", "k=2", "iterations=3", "denoise=false"]
        );

        double[] end = model.Predict([0.3, 0.5, 0.1, 1, 0.5], 20).Last();

        Assert.Equal(1, model.Loaded.Description.Shape.Linear);
        Assert.Equal(0.8, end[0] + end[1], 1e-9);
    }

    [Theory]
    [InlineData("k=4", "so k can be at most 3")]
    [InlineData("known=x*F", "has the input 'F' in it")]
    [InlineData("known=m^2", "has parameters alone")]
    [InlineData("known=x^2 + y^2; m*(x^2 + y^2)", "a function of those before it")]
    [InlineData("solver=leapfrog", "takes no parameters or inputs")]
    public void A_setting_that_mistakes_a_condition_for_state_is_refused(string setting, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<InputException>(() => TrainedModel.Train(ConditionsFirst(), ["variant=dfinde", "k=1", setting]))
                .Message
        );

    private static Equations Example(string name) =>
        EquationFile.Read(Path.Join(AppContext.BaseDirectory, "Experiments", name + ".yaml"));

    private static Measurements Measure(Equations equations) =>
        new Measurements("test", equations.Columns, equations.Simulate().Series).WithConditions(
            equations.Parameters,
            equations.Inputs.Select(input => input.Name)
        );

    /// <summary>The pushed pendulum, after a parameter that does nothing and its force.</summary>
    private static Measurements ConditionsFirst()
    {
        IEnumerable<double[][]> series = (Pushed with { Series = 6, Rows = 40 })
            .Simulate()
            .Series.Select(
                (one, index) =>
                    one.States.Chunk(5).Select(row => (double[])[0.5 + index, row[4], .. row[..4]]).ToArray()
            );
        return Measurements
            .From(["m", "F", "x", "y", "u", "v"], series, Pushed.Dt)
            .WithConditions(parameters: null, ["F"]);
    }
}
