using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Tests.Support;

namespace Finde.Tests.Core.Discovery;

public class InvariantDiscoveryTests
{
    [Theory]
    [InlineData("oscillator", "q^2 + 0.5*v^2")]
    [InlineData("species", "x + y + z", "x*y*z")]
    [InlineData("fhn", "0.8*I_L - V_C + V_L", "3*I_C + 3*I_L - 3*V_C + V_C^3")]
    [InlineData("rossler")]
    public void The_known_laws_are_found_and_as_many_with_noise_or_in_other_units(string name, params string[] expected)
    {
        Measurements data = name switch
        {
            "oscillator" => Simulated.Oscillator(),
            "species" => Simulated.Species,
            "rossler" => Simulated.Rossler,
            _ => Simulated.BuiltIn(name),
        };

        Verdict verdict = Ask(data);

        Assert.Equal(expected, verdict.Formulas.Select(formula => formula.Expression));
        Assert.All(verdict.Formulas, formula => Assert.InRange(formula.Drift, 0, 1e-6));
        Assert.Equal(expected.Length, verdict.Count);
        Assert.Equal(expected.Length, Ask(data.WithNoise(0.01)).Count);
        Assert.Equal(
            expected.Length,
            Ask(
                data.Map(
                    (value, i) =>
                        i == 0 ? 1e6 * value
                        : i == 1 ? 1e-3 * value + 273
                        : value,
                    timeUnit: 1000
                )
            ).Count
        );
    }

    [Fact]
    public void The_pendulum_has_five_and_its_rods_are_among_them()
    {
        Verdict verdict = Ask(Simulated.BuiltIn("2pend", steps: 100));

        Assert.Equal(5, verdict.Count);
        Assert.Superset(
            new HashSet<string> { "x1^2 + y1^2", "(x2 - x1)^2 + (y2 - y1)^2" },
            verdict.Formulas.Select(formula => formula.Expression).ToHashSet()
        );
    }

    [Fact]
    public void Energy_that_friction_drains_is_not_claimed() =>
        Assert.Equal(0, Ask(Simulated.Of(["q", "v"], u => [u[1], -u[0] - 0.03 * u[1]], (-1, 1))).Count);

    [Fact]
    public void Where_the_data_cannot_tell_it_says_what_would_help()
    {
        Assert.All(
            [
                (Simulated.Oscillator(1), "One short series"),
                (Simulated.Of(["q", "v"], u => [u[1], -u[0]], (0.5, 1), series: 1, steps: 3000), "one curve"),
                (Simulated.Oscillator().WithNoise(0.2), "The noise is"),
                (Simulated.Of(["q", "v"], u => [u[1], -u[0]], (0.5, 1), series: 2, steps: 20), "too few"),
            ],
            entry =>
                Assert.True(
                    Ask(entry.Item1) is { Count: null } verdict && verdict.Reason.Contains(entry.Item2),
                    entry.Item2
                )
        );
    }

    [Fact]
    public void A_law_outside_the_library_is_counted_once_learned_and_then_found_by_the_genetic_search()
    {
        var discovery = new InvariantDiscovery(Simulated.Well, TermLibrary.Functions);
        Assert.Equal(0, discovery.Count);
        using TrainedModel model = TrainedModel.Train(Simulated.Well, ["variant=dfinde", "k=1", "iterations=3000"]);

        discovery.AddModels(1, [model.Loaded]);

        Assert.Equal(1, discovery.Count);
        Assert.InRange(Assert.Single(discovery.Conclude().Formulas).Drift, 0, 1e-5);
    }

    [Fact]
    public void What_a_model_learns_of_an_attractor_does_not_count()
    {
        var discovery = new InvariantDiscovery(Simulated.Rossler, TermLibrary.Functions);
        using TrainedModel model = TrainedModel.Train(Simulated.Rossler, ["variant=dfinde", "k=1", "iterations=3000"]);

        discovery.AddModels(1, [model.Loaded]);

        Assert.Equal((0, 1), (discovery.Count, discovery.MaxK));
    }

    [Fact]
    public void A_trials_formulas_are_those_in_its_span()
    {
        Measurements data = Simulated.BuiltIn("2body");
        using TrainedModel model = TrainedModel.Train(data, ["base=hnn", "variant=cfinde", "k=2", "iterations=10"]);

        Assert.Equal(["vx1 + vx2", "vy1 + vy2"], model.Formulas(data).Select(formula => formula.Expression).Order());
    }

    private static Verdict Ask(Measurements data) => new InvariantDiscovery(data, TermLibrary.Functions).Conclude();
}
