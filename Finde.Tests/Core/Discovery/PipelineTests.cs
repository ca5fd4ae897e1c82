using System.Collections.Concurrent;
using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Tests.Support;
using static Finde.Tests.Support.Discoveries;

namespace Finde.Tests.Core.Discovery;

public class PipelineTests
{
    [Fact]
    public void The_library_finds_laws_with_its_networks_and_says_what_it_is_doing()
    {
        var steps = new Steps();

        DiscoveryResult result = Simulated.Species.Discover(new() { Settings = ["iterations=100"] }, steps);

        Assert.Equal("Exactly 2 conserved quantities.", result.ToString());
        Assert.Equal(["Looking for formulas", "Training models with K up to 2"], steps);
        Assert.Equal(2, Assert.Single(result.Verdict.Evidence).Steady);
    }

    [Fact]
    public void It_can_be_cancelled_in_its_training()
    {
        using var stop = new CancellationTokenSource();
        var steps = new Steps(step => stop.CancelAfter(step.StartsWith("Training", StringComparison.Ordinal) ? 0 : -1));

        Assert.ThrowsAny<OperationCanceledException>(() =>
            Simulated.Species.Discover(new() { Settings = ["iterations=100000000"] }, steps, stop.Token)
        );
    }

    [Fact]
    public void A_term_that_no_family_has_can_be_added()
    {
        Measurements data = Solved(Spring + "hamiltonian: v^2/2 + tanh(2*x)^2");

        DiscoveryResult result = data.Discover(new() { AddedTerms = ["tanh(2*x)^2"], Train = false });

        Assert.Equal(
            ("0.5*v^2 + tanh(2*x)^2", true),
            (Assert.Single(result.Formulas).Expression, result.Formulas[0].Exact)
        );
    }

    [Fact]
    public void The_nearest_miss_of_a_damped_spring_is_its_energy_and_a_zero_ends_with_advice()
    {
        Measurements data = Solved(Spring + "rates: { x: v, v: -x - 0.004*v }\nrows: 80");

        DiscoveryResult result = data.Discover(new() { Explain = true, Train = false });

        Assert.Equal(0, result.Count);
        Assert.Matches(@"x\^2 \+ v\^2", result.Rejected[0].Expression);
        Assert.Contains(result.Rejected[0].Rule, (string[])["drift", "trend"]);
        Assert.Matches("(Record|To se|If ).*\\.$", result.Reason);
        Assert.Empty(Ask(data).Rejected);
    }

    [Theory]
    [InlineData("more/morse", 0.05)]
    [InlineData("more/lennard-jones", 0.05)]
    public void A_polynomial_that_follows_another_curve_is_not_marked_exact(string system, double noise)
    {
        Measurements data = Solved(Example(system) + $"noise: {noise}");

        DiscoveryResult result = data.Discover(new() { Terms = [], Train = false });

        Assert.DoesNotContain(result.Formulas, formula => formula.Exact);
    }

    [Fact]
    public void Formulas_for_SymPy_and_LaTeX_name_the_right_columns_whatever_they_are_called()
    {
        Measurements data = Simulated.Of(
            ["S", "lambda (1/s)", "ω₂", "ω₁"],
            u => [u[1] * u[2], -u[0] * u[3], u[0] * u[3] - 2 * u[1], 4 * u[1] - u[0] * u[3] - u[1] * u[2]],
            (0.1, 0.5),
            steps: 30
        );

        DiscoveryResult result = data.Discover(new() { Terms = [], Train = false });

        Assert.Equal("S_ + lambda_ + 2*ω2 + ω1", result.Formulas[0].Sympy);
        Assert.Equal(@"S + {\lambda} + 2 \, {\omega}_{2} + {\omega}_{1}", result.Formulas[0].Latex);
        Assert.Equal(data.Columns, ((string[])["S_", "lambda_", "ω2", "ω1"]).Select(name => result.Symbols[name]));
    }

    private sealed class Steps(Action<string> then = null) : ConcurrentQueue<string>, IProgress<string>
    {
        public void Report(string value)
        {
            Enqueue(value);
            then?.Invoke(value);
        }
    }
}
