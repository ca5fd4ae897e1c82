using Finde.Core;
using Finde.Core.Data;
using Finde.Tests.Support;

namespace Finde.Tests.Core.Data;

public class ConditionFinderTests
{
    [Theory]
    [InlineData(null, null, "mass (kg)", "")]
    [InlineData("none", null, "", "")]
    [InlineData("g", "F", "g", "F")]
    [InlineData("mass,probe", "6", "mass (kg),probe", "F")]
    [InlineData(null, "mass", "", "mass (kg)")]
    public void The_flags_override_the_guess(
        string? parameters,
        string? inputs,
        string expectedParameters,
        string expectedInputs
    )
    {
        Measurements data = Read(new() { Parameters = parameters, Inputs = inputs });

        Assert.Equal(["mass (kg)", "x", "g", "F", "probe"], data.Columns);
        Assert.Equal(
            (expectedParameters, expectedInputs),
            (string.Join(',', data.Parameters), string.Join(',', data.Inputs))
        );
    }

    [Fact]
    public void A_parameter_that_was_measured_with_noise_is_its_median()
    {
        Measurements data = Read(new() { Parameters = "probe" });

        Assert.All(data.Trajectories.Series.Index(), run =>
            Assert.Equal(run.Index, Assert.Single(run.Item.Column(4).Distinct()), 0.01)
        );
    }

    [Fact]
    public void Named_conditions_are_read_beside_a_named_state_and_get_no_velocities() =>
        Assert.Equal(
            ["x", "mass (kg)", "F", "x_dot"],
            Read(
                new()
                {
                    State = "x",
                    Parameters = "mass",
                    Inputs = "F",
                    Velocities = true,
                }
            ).Columns
        );

    [Fact]
    public void The_roles_are_stored_and_data_without_any_keeps_its_format()
    {
        byte[] stored = Read(new() { Inputs = "F" }).ToBytes();
        Measurements back = Measurements.FromBytes(stored, "back");

        Assert.Equal(new Conditions([0], [3]), back.Conditions);
        Assert.Equal((4, 1), (stored[8], Read(new() { Parameters = "none" }).ToBytes()[8]));
    }

    [Theory]
    [InlineData("x", null, "'x' changes within series 1")]
    [InlineData("mass", "mass", "cannot be both")]
    [InlineData(null, "force", "--inputs 'force'")]
    [InlineData("mass,g,probe", "x,F", "for the state")]
    public void A_mistake_is_named(string? parameters, string? inputs, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => Read(new() { Parameters = parameters, Inputs = inputs })).Message
        );

    [Fact]
    public void A_smooth_input_acts_with_its_mean_over_a_step_and_a_stepped_one_with_its_first_value()
    {
        double[] rows = [.. Enumerable.Range(0, 9).SelectMany(row => new double[] { row, row / 3 })];
        InputCourse course = InputCourse.OfEach([new Series(rows, [.. Enumerable.Repeat(0.5, 8)])])[0];

        Assert.Equal([2.5, 0], course.Mean(1, 1.5));
        Assert.Equal([3, 0.5], course.Mean(1, 2));
        Assert.Equal([2.5, 0], course.At(1.25));
        Assert.Equal([3, 1], course.At(1.5 - 1e-12));
    }

    private static Measurements Read(ReadOptions options)
    {
        using var folder = new TempFolder();
        double[] noise = Numeric.Random(150, seed: 1, deviation: 0.01);
        IEnumerable<string> lines =
            from run in Enumerable.Range(0, 3)
            from row in Enumerable.Range(0, 50)
            let t = 0.1 * row
            select FormattableString.Invariant(
                $"{run},{t:G6},{1.5 + run},{Math.Cos(t + run)},9.81,{Math.Sin(2 * t)},{run + noise[50 * run + row]}"
            );
        return Measurements.Load(
            [folder.Write("runs.csv", string.Join('\n', lines.Prepend("run,t,mass (kg),x,g,F,probe")))],
            options
        );
    }
}
