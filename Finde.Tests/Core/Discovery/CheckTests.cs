using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Tests.Support;
using static Finde.Tests.Support.Discoveries;

namespace Finde.Tests.Core.Discovery;

public class CheckTests
{
    private const string Pendulum = Spring + "rates: { x: v, v: -9.8*sin(x) }\n";

    [Theory]
    [InlineData("v^2 + a*cos(x)", "", "v^2 - 19.6*cos(x)")]
    [InlineData("v^2 + a*cos(x)", "noise: 0.01", "v^2 - 19.6*cos(x)")]
    [InlineData("v^2 + a*cos(x)", "series: 1", "v^2 - 19.6*cos(x)")]
    [InlineData("m*v^2/2 + k*(1 - cos(x))", "", "v^2/2 + 9.8*(1 - cos(x))")]
    [InlineData("v^2 + a*cos(b*x)", "", "v^2 - 19.6*cos(x)")]
    [InlineData("v^2/2 - 9.8*cos(x)", "series: 1\nrows: 20", "v^2/2 - 9.8*cos(x)")]
    public void A_law_passes_with_its_constants_fitted(string formula, string data, string fitted)
    {
        Check check = Run(Solved(Pendulum + data), formula);

        Assert.Equal((fitted, true, null), (check.Expression, check.Passed, check.Rule));
    }

    [Theory]
    [InlineData("v^2 + a*x^2", Pendulum, "drift")]
    [InlineData("v^2 - 19*cos(x)", Pendulum, "drift")]
    [InlineData("x^2 + v^2", Spring + "rates: { x: v, v: -x - 0.00005*v }", "trend")]
    [InlineData("x^2 + v^2", Spring + "rates: { x: v, v: -x }\nnoise: 0.3\nseries: 3\nrows: 40", "resolution")]
    [InlineData("v^2 + log(x)", Pendulum, "undefined")]
    public void What_is_no_law_fails_by_a_named_rule(string formula, string system, string rule)
    {
        Check check = Run(Solved(system), formula);

        Assert.Equal((false, rule), (check.Passed, check.Rule));
    }

    [Fact]
    public void A_simulator_that_goes_wrong_only_in_its_last_rows_is_caught()
    {
        double[] State(int row) => [Math.Cos(row / 10.0), -Math.Sin(row / 10.0) * (row < 280 ? 1 : 1.05)];
        var data = Measurements.From(
            ["x", "v"],
            [
                [.. Enumerable.Range(0, 300).Select(State)],
            ],
            0.1
        );

        Assert.False(Run(data, "x^2 + v^2").Passed);
    }

    [Fact]
    public void Constant_columns_and_a_logged_energy_can_be_named()
    {
        double[] State(int row) => [Math.Cos(row / 10.0), -Math.Sin(row / 10.0), 2, 1 + 1e-9 * Math.Sin(row / 5.0)];
        var data = Measurements.From(
            ["x", "v", "m", "E"],
            [
                [.. Enumerable.Range(0, 300).Select(State)],
            ],
            0.1
        );

        Assert.Equal(
            [true, true, true, false],
            new[] { "m*v^2 + 2*x^2", "E", "m", "x" }.Select(formula => Run(data, formula).Passed)
        );
    }

    [Theory]
    [InlineData("v^2 + a*cos(xx)", "a term has only 'a', 'xx' in it")]
    [InlineData("a + b", "has no column in it")]
    [InlineData("v^2 +", "position 6")]
    public void A_slip_is_refused_before_any_work(string formula, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Run(Simulated.Oscillator(), formula)).Message);

    private static Check Run(Measurements data, string formula) =>
        Assert.Single(data.Discover(new() { Checks = [formula] }).Checks);
}
