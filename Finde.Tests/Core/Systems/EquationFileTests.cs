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

    [Theory]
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
