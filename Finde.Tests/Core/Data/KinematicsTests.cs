using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Sweeps;
using Finde.Tests.Support;

namespace Finde.Tests.Core.Data;

public class KinematicsTests
{
    [Theory]
    [InlineData("2body", true)]
    [InlineData("2pend", true)]
    [InlineData("fhn", false)]
    public void The_fast_recipe_takes_second_order_from_the_data(string system, bool expected)
    {
        var files = new DataCatalog(Simulated.BuiltIn(system, steps: 200));
        SweepFile file = SweepFile.Parse(
            $"grid: [{{ dataset: {system} }}, {{ dataset: {DataCatalog.InMemory} }}]",
            "sweep",
            []
        );

        Assert.Equal(
            [expected, expected],
            SweepPlanner.Plan(file, files: files).Cells.Select(cell => cell.Settings.SecondOrder)
        );
    }

    [Theory]
    [InlineData(0.02, 0)]
    [InlineData(0.6, 0)]
    [InlineData(0.05, 0.03)]
    public void Positions_and_velocities_are_paired_in_any_order_through_coarse_sampling_and_noise(
        double dt,
        double noise
    )
    {
        Trajectories data = Sampled(dt, noise, t =>
            [-1.3 * Math.Sin(1.3 * t), Math.Sin(t), Math.Cos(t), Math.Cos(1.3 * t)]
        );

        Assert.Equal(new Kinematics("1,3,2,0", IsExact: true), Kinematics.Detect(data));
    }

    [Fact]
    public void A_rate_with_a_small_further_term_is_paired_but_not_taken_as_exact() =>
        Assert.Equal(
            new Kinematics(null, IsExact: false),
            Kinematics.Detect(Sampled(0.05, 0, t => [Math.Sin(t), Math.Cos(t) + 0.02 * Math.Sin(t)]))
        );

    [Fact]
    public void A_momentum_is_no_velocity() =>
        Assert.Null(Kinematics.Detect(Sampled(0.05, 0, t => [Math.Sin(t), 2 * Math.Cos(t)])));

    [Theory]
    [InlineData("base=mechanical", "variant=cfinde", "known=found")]
    [InlineData("base=chnn", "known=found")]
    public void A_pendulum_with_its_columns_interleaved_keeps_its_found_rod_and_survives_an_export(
        params string[] settings
    )
    {
        using var folder = new TempFolder();
        Measurements data = Simulated.BuiltIn("2pend", steps: 100).SelectColumns([0, 4, 1, 5, 2, 6, 3, 7]);
        using TrainedModel trained = TrainedModel.Train(data, [.. settings, "iterations=2000", "width=16", "batch=16"]);
        trained.Export(folder.Path);
        using TrainedModel model = TrainedModel.Load(folder.Path);
        double[] start = data.Trajectories.Series[0][0].ToArray();

        double[] end = model.Predict(start, 10).Last();

        Assert.Equal(trained.Predict(start, 10).Last(), end);
        Assert.Equal(double.Hypot(start[0], start[2]), double.Hypot(end[0], end[2]), 1e-4);
        Assert.Equal(data.Trajectories.Series[0][10][0], end[0], 0.1);
    }

    [Fact]
    public void Where_nothing_pairs_up_a_mechanical_cell_says_so() =>
        Assert.Contains("not the rate of the other half", Plans.TinyPlan("base=mechanical").Cells[0].NotApplicable);

    [Fact]
    public void Only_a_start_far_outside_the_data_is_named()
    {
        var range = new StateRange(
            new Measurements("circle", ["x", "v"], Sampled(0.05, 0, t => [Math.Sin(t), Math.Cos(t)]).Series)
        );

        Assert.Null(range.Excess([1.2, 0]));
        Assert.StartsWith("v is -3, and in the data it lies between -1 and 1", range.Excess([1.6, -3]));
    }

    private static Trajectories Sampled(double dt, double noise, Func<double, double[]> state)
    {
        const int Steps = 1000;
        double[] clean = [.. Enumerable.Range(0, Steps + 1).SelectMany(step => state(step * dt))];
        double[] states = [.. clean.Zip(Numeric.Random(clean.Length, seed: 3), (value, draw) => value + noise * draw)];
        return new([new Series(states, [.. Enumerable.Repeat(dt, Steps)])]);
    }
}
