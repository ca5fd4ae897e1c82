using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Core.Discovery.Balancing;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using Finde.Core.Serialization;
using Finde.Reports.Figures;
using Finde.Reports.Pages;
using static Finde.Tests.Core.Discovery.Experiments;

namespace Finde.Tests.Core.Discovery;

public class BalanceTests
{
    private const string Spring = Support.Discoveries.Spring;
    private const string Push = "draw: { w: [0.5, 2], phase: [0, 6] }\ninputs: { F: sin(w*t + phase) }\n";
    private const string Driven = Spring + Push + "rates: { x: v, v: F - x - 0.2*v }\n";
    private const string Tanks = "state: [a, b]\nstarts: { a: [3, 6], b: [3, 6] }\ndt: 0.1\n" + Push;

    [Theory]
    [InlineData(Driven, "d/dt (x^2 + v^2) = 2*F*v - 0.4*v^2")]
    [InlineData(Driven + "noise: 0.01", "d/dt (x^2 + v^2) = 2*F*v - 0.4*v^2")]
    [InlineData(Spring + "parameters: { c: [0.05, 0.5] }\nrates: { x: v, v: -x - c*v }", "d/dt (x^2 + v^2) = -2*c*v^2")]
    [InlineData(Spring + "rates: { x: v, v: -x - 0.1*v*abs(v) }", "d/dt (x^2 + v^2) = -0.2*abs(v)^3")]
    [InlineData(
        Spring + Push + "rates: { x: v - 0.1*x, v: F - x - 0.2*v }",
        "d/dt (x^2 + v^2) = 2*F*v - 0.2*x^2 - 0.4*v^2"
    )]
    [InlineData(Tanks + "rates: { a: F + b - a, b: a - b }", "d/dt (a + b) = F")]
    [InlineData(Tanks + "rates: { a: F + b - a, b: a - 1.1*b }", "d/dt (a + b) = F - 0.1*b")]
    public void A_balance_is_listed_alone_and_is_not_counted(string system, string balance)
    {
        Verdict verdict = Ask(Solved(system));

        Assert.Equal([balance], verdict.Equations());
        Assert.Equal(0, verdict.Count);
    }

    [Theory]
    [InlineData(Spring + "rates: { x: -x, v: -2*v }")]
    [InlineData(Spring + "rates: { x: v, v: (1 - x^2)*v - x }")]
    [InlineData(
        "state: [a, b, c]\nstarts: { a: [1, 2], b: [1, 2], c: [1, 2] }\ndt: 0.05\nrates: { a: -a, b: a - 2*b, c: 2*b }"
    )]
    public void Equations_of_motion_and_transfers_are_no_balances(string system) =>
        Assert.Empty(Ask(Solved(system)).Balances);

    [Theory]
    [InlineData(0)]
    [InlineData(0.01)]
    public void An_input_from_another_series_has_no_balance(double noise)
    {
        Measurements data = Solved(Driven + $"noise: {noise}");
        IReadOnlyList<Series> all = data.Whole.Series;
        Series WithNextInput(Series own, int index) =>
            own with
            {
                States =
                [
                    .. own.States.Select((value, at) => at % 3 == 2 ? all[(index + 1) % all.Count].States[at] : value),
                ],
            };

        Assert.Empty(Ask(data.With(data.Conditions, [.. all.Select(WithNextInput)])).Balances);
    }

    [Fact]
    public void An_input_that_does_nothing_stays_out_of_the_balance_of_a_loss()
    {
        Verdict verdict = Ask(Solved(Spring + Push + "rates: { x: v, v: -x - 0.1*v }\nnoise: 0.01"));

        Assert.Equal(["d/dt (x^2 + v^2) = -0.2*v^2"], verdict.Equations());
    }

    [Fact]
    public void A_law_holds_whatever_the_input_does_and_may_not_be_checked_with_one()
    {
        Measurements data = Solved(Tanks + "rates: { a: F*b, b: -F*b }");

        Assert.Equal(["a + b"], Ask(data).Laws());
        Assert.Contains(
            "the input 'F'",
            Assert.Throws<InputException>(() => data.Discover(new() { Checks = ["a + F"] })).Message
        );
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, 1)]
    [InlineData(20, 0)]
    public void A_heater_may_be_held_over_each_step_and_written_at_either_end_of_it(int heldRows, int delay)
    {
        const double Dt = 0.05;
        var random = new SeededRandom(0, SeededRandom.Purpose.TrainSeries);
        double[][] Run(int _)
        {
            var rows = new double[200][];
            (double temperature, double power) = (random.Uniform(0, 9), 0);
            for (int row = 0; row < rows.Length; row++)
            {
                double before = power;
                power = row % heldRows == 0 ? random.Uniform(0, 4) : power;
                rows[row] = [temperature, delay == 0 ? power : before];

                // The exact step of dT/dt = P − T/2.
                temperature = 2 * power + (temperature - 2 * power) * Math.Exp(-Dt / 2);
            }

            return rows;
        }

        Measurements data = Measurements
            .From(["T", "P"], Enumerable.Range(0, 5).Select(Run), Dt)
            .WithConditions([], ["P"]);

        Assert.Equal(["d/dt (T) = P - 0.5*T"], Ask(data).Equations());
    }

    [Fact]
    public void The_quadrature_is_exact_for_a_cubic_on_uneven_steps()
    {
        double[] times = [.. Enumerable.Range(0, 40).Select(row => 0.1 * row + 0.03 * Math.Sin(row))];
        var series = new Series(
            [.. times.SelectMany(t => new[] { t, t * t })],
            [.. times.Zip(times[1..], (a, b) => b - a)]
        );
        var data = new Observations(new Measurements("test", ["t", "square"], [series]), seed: 0);
        Expression cube = data.FromFileOrder(FormulaParser.Parse("t*square", ["t", "square"]));

        double[] integral = new Quadrature(new SeriesTable(data.Recorded.Series), new([])).Integral(cube);

        Assert.Equal(times.Select(t => Math.Pow(t, 4) / 4), integral, (a, b) => Math.Abs(a - b) < 1e-9);
    }

    [Fact]
    public void A_stored_balance_is_typeset_and_plotted_with_both_of_its_sides()
    {
        Verdict verdict = Json.Read<Verdict>(Json.Write(Ask(Solved(Driven))));

        Balance balance = Assert.Single(verdict.Balances);
        Curve[] curves = Assert
            .Single(Assert.Single(TraceFigures.Quantities(verdict), figure => figure.Name == "balances-1").Panels)
            .Curves;

        Assert.Equal("2*F*v - 0.4*v**2", balance.RateSympy);
        Assert.StartsWith(@"\frac{d}{dt}\left(", balance.Latex);
        Assert.Contains("<mfrac><mi>d</mi>", VerdictSection.Of(verdict).ToString());
        Assert.Equal(curves[0].Points, curves[curves.Length / 2].Points, (a, b) => Math.Abs(a.Y - b.Y) < 1e-3);
    }
}
