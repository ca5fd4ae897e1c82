using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Systems;
using MathNet.Numerics.Statistics;

namespace Finde.Tests.Core.Systems;

public class EquationFileTests
{
    private const string Spring = "state: [x, v]\nparameters: { k: 4 }\nstarts: { x: 1, v: 0 }\ndt: 0.1\nseries: 2\n";

    [Theory]
    [InlineData("rates: { x: v, v: -k*x }")]
    [InlineData("hamiltonian: v^2/2 + k*x^2/2")]
    public void Rates_and_a_Hamiltonian_give_the_known_solution(string dynamics)
    {
        Series series = EquationFile.Parse(Spring + dynamics, "test").Simulate().Series[1];

        Assert.Equal(Math.Cos(2 * 29.9), series[299][0], 1e-8);
        Assert.Equal(-2 * Math.Sin(2 * 29.9), series[299][1], 1e-8);
    }

    [Fact]
    public void Noise_is_a_share_of_each_columns_spread_and_the_same_each_time()
    {
        Equations clean = EquationFile.Parse(Spring + "rates: { x: v, v: -k*x }", "test");
        Equations noisy = clean with { Noise = 0.1 };

        IEnumerable<double> errors = noisy
            .Simulate()
            .Series[0]
            .Column(1)
            .Zip(clean.Simulate().Series[0].Column(1), (x, y) => x - y);

        Assert.InRange(errors.RootMeanSquare() / Math.Sqrt(2), 0.085, 0.115);
        Assert.Equal(noisy.Simulate().Series[0].States, noisy.Simulate().Series[0].States);
    }

    [Fact]
    public void Each_examples_invariants_hold_along_its_series()
    {
        string[] files = Directory.GetFiles(
            Path.Combine(AppContext.BaseDirectory, "Systems"),
            "*.yaml",
            SearchOption.AllDirectories
        );

        Assert.NotEmpty(files);
        Assert.All(files, file =>
        {
            Equations system = EquationFile.Read(file) with { Series = 1, Rows = 50 };
            Series series = system.Simulate().Series[0];
            Assert.All(system.Invariants, invariant =>
                Assert.Equal(invariant.Value(series[0]), invariant.Value(series[49]), 1e-6)
            );
        });
    }

    [Fact]
    public void Each_series_draws_a_parameter_from_its_range_and_moves_by_it()
    {
        const string Text = """
            state: [x, v]
            parameters: { m: 2, k: [0.5, 3], w: sqrt(k/m) }
            rates: { x: v, v: -w^2*x }
            starts: { x: 1/k, v: 0 }
            dt: 0.1
            noise: 0
            """;
        Equations equations = EquationFile.Parse(Text, "test");
        IReadOnlyList<Series> all = equations.Simulate().Series;

        Assert.Equal(["x", "v", "k"], equations.Columns);
        Assert.Equal(30, all.Select(series => series[0][2]).Distinct().Count(k => k is > 0.5 and < 3));
        Assert.All(all, series =>
            Assert.Equal(Math.Cos(Math.Sqrt(series[0][2] / 2) * 29.9) / series[0][2], series[299][0], 1e-8)
        );
        Assert.All((equations with { Noise = 0.1 }).Simulate().Series, series =>
            Assert.Single(series.Column(2).Distinct())
        );
    }

    [Theory]
    [InlineData("rates: { x: v, v: F - k*x }")]
    [InlineData("hamiltonian: v^2/2 + k*x^2/2 - F*x")]
    public void An_input_drives_the_state_and_is_a_column(string dynamics)
    {
        Series series = EquationFile
            .Parse($"{Spring}draw: {{ a: 3 }}\ninputs: {{ F: a*cos(t) }}\n{dynamics}", "test")
            .Simulate()
            .Series[1];

        Assert.Equal(Math.Cos(29.9), series[299][0], 1e-8);
        Assert.Equal(3 * Math.Cos(29.9), series[299][2], 1e-12);
    }

    [Fact]
    public void Stiff_equations_give_the_known_solution()
    {
        const string Text =
            "state: [x, y]\nrates: { x: -x, y: 1e9*(x^2 - y) - 2*x^2 }\nstarts: { x: 1, y: 3 }\ndt: 0.5\nseries: 1\nrows: 11";

        Series series = EquationFile.Parse(Text, "test").Simulate().Series[0];

        Assert.Equal(1, series[10][0] / Math.Exp(-5), 1e-8);
        Assert.Equal(1, series[10][1] / Math.Exp(-10), 1e-8);
    }

    /// <summary>The values at t = 40 are those of SciPy's Radau, at a tolerance of 1e-13.</summary>
    [Fact]
    public void Robertsons_reaction_keeps_its_total_and_reaches_a_reference_state()
    {
        const string Text = """
            state: [A, B, C]
            rates: { A: -0.04*A + 1e4*B*C, B: 0.04*A - 1e4*B*C - 3e7*B^2, C: 3e7*B^2 }
            starts: { A: 1, B: 0, C: 0 }
            dt: 40
            series: 1
            rows: 100
            """;

        Series series = EquationFile.Parse(Text, "test").Simulate().Series[0];

        Assert.Equal(0.7158270687, series[1][0], 1e-9);
        Assert.Equal(9.185534765e-6, series[1][1], 1e-13);
        Assert.Equal(1, series[99][0] + series[99][1] + series[99][2], 1e-10);
    }

    [Theory]
    [InlineData("rates: { x: v, v: F }\ninputs: { F: x*t }", "line 7: the input F uses x")]
    [InlineData("rates: { x: v, v: F }\ninputs: { F: sin(t) }\ndraw: { t: 1 }", "line 7: in an input, t is the time")]
    [InlineData("rates: { x: v, v: F }\ninputs: { k: t }", "line 7: the name k is taken")]
    [InlineData("rates: { x: v, v: F }\ninputs: { F: log(t) }", "cannot be followed past t = 0.")]
    [InlineData("rates: { x: v }", "line 6: rates has nothing for v")]
    [InlineData("rates: { x: v, v: -c*x }", "line 6: in the formula '-c*x', at position 2: unknown name 'c'")]
    [InlineData("rates: { x: v, v: x, w: 1 }", "line 6: unknown name 'w'")]
    [InlineData("rate: { x: v, v: x }", "Did you mean")]
    [InlineData("rates: { x: v, v: x }\nhamiltonian: x", "either rates or hamiltonian")]
    [InlineData("rates: { x: v, v: x }\nnoise: 5", "line 7: noise must be from 0 to 1")]
    [InlineData("rates: { x: v, v: x }\nrows: 1e9", "passes the limit")]
    [InlineData("rates: { x: v, v: x }\ndraw: { k: 1 }", "line 7: the name k is taken")]
    [InlineData("rates: { x: v, v: x }\ndraw: { a: x }", "a uses x, which must come before it")]
    [InlineData(
        "rates: { x: x^2, v: 1 }",
        "from the start x = 1, v = 0, the equations cannot be followed past t = 0.9"
    )]
    public void A_mistake_is_named_with_its_place(string rest, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<InputException>(() => EquationFile.Parse(Spring + rest, "test").Simulate()).Message
        );
}
