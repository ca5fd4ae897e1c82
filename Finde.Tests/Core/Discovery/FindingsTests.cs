using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Core.Discovery.Writing;
using Finde.Tests.Support;
using MathNet.Numerics.Distributions;
using static Finde.Tests.Support.Discoveries;

namespace Finde.Tests.Core.Discovery;

[Trait("Takes", "Minutes")]
public class FindingsTests
{
    [Theory]
    [InlineData("oscillator", "q^2 + 0.5*v^2")]
    [InlineData("species", "x + y + z", "x*y*z")]
    [InlineData("fhn", "0.8*I_L - V_C + V_L", "3*(I_C + I_L - V_C) + V_C^3")]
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

    [Theory]
    [InlineData("sqrt(1 + v^2) + x^2/2", "0.5*x^2 + sqrt(1 + v^2)")]
    [InlineData("v^2/2 + 0.238*x^2", "0.476*x^2 + v^2")]
    [InlineData("v^2/2 - 3/(1 + x^2)", "v^2 - 6/(1 + x^2)")]
    [InlineData("v^2/2 + exp(1.3*x) - x", "0.5*v^2 - x + exp(1.3*x)")]
    public void An_energy_comes_out_as_itself_with_the_digits_that_it_has(string energy, string expected)
    {
        Formula formula = Assert.Single(Ask(Solved($"{Spring}hamiltonian: {energy}")).Formulas);

        Assert.Equal((expected, true), (formula.Expression, formula.Exact));
    }

    [Theory]
    [InlineData(0)]
    [InlineData(0.05)]
    public void A_loss_far_below_the_noise_is_never_a_law_and_is_reported_with_its_rate(double noise)
    {
        Verdict verdict = Ask(Solved($"{Spring}rates: {{ x: v, v: -x - 0.003*v }}\nnoise: {noise}"));

        Assert.Equal(0, verdict.Count);
        Assert.Equal("x^2 + v^2", Assert.Single(verdict.Nearly).Expression);
        Assert.InRange(verdict.Nearly[0].DecayRate, 0.0025, 0.0035);
    }

    [Theory]
    [InlineData("enzyme", 2)]
    [InlineData("apoptosis", 1)]
    [InlineData("slow-manifold", 0)]
    [InlineData("van-der-pol", 0)]
    [InlineData("random-walk", 0)]
    [InlineData("more/damped-orbit", 0)]
    public void What_holds_only_after_a_transient_or_only_roughly_is_no_law(string system, int laws) =>
        Assert.All([0.01, 0.05], noise =>
            Assert.Equal(laws, Ask(Solved(Example(system) + $"noise: {noise}")).Count ?? 0)
        );

    [Theory]
    [InlineData(0, 1)]
    [InlineData(0.01, 0)]
    public void Correlated_noise_and_outliers_neither_hide_a_law_nor_make_one(double friction, int laws)
    {
        Measurements clean = Solved($"{Spring}rates: {{ x: v, v: -x - {friction}*v }}");
        var random = new Random(1);
        var errors = new double[2];

        double Disturbed(double value, int column)
        {
            errors[column] = 0.7 * errors[column] + Normal.Sample(random, 0, column == 0 ? 0.002 : 0.01);
            return value + errors[column] + (random.Next(500) == 0 ? 1 : 0);
        }

        Assert.Equal(laws, Ask(clean.Map(Disturbed)).Count);
    }

    [Fact]
    public void Wrapped_angles_and_the_order_of_the_columns_change_nothing()
    {
        Measurements data = Solved(Example("double-pendulum"));
        const string Energy = "w1^2 + 0.5*w2^2 - 19.62*cos(a1) - 9.81*cos(a2) + w1*w2*cos(a2 - a1)";

        Verdict wrapped = Ask(data.Map((value, i) => i < 2 ? Math.IEEERemainder(value, Math.Tau) : value));
        Verdict reversed = Ask(data.SelectColumns([3, 2, 1, 0]));

        Assert.Equal(Energy, Assert.Single(wrapped.Formulas).Expression);
        Assert.Equal(Ask(data).Formulas[0].Drift, Assert.Single(reversed.Formulas).Drift, 1e-12);
    }

    [Theory]
    [InlineData("enzyme", 51, "S1 + S3", "S2 + S3 + S4")]
    [InlineData("seir", 241, "S + E + I + R", "0.9333333*R + log(S)")]
    [InlineData("lorenz", 60)]
    [InlineData("competition", 100)]
    public void One_short_series_gives_the_laws_that_it_proves_and_no_accidents(
        string system,
        int rows,
        params string[] expected
    )
    {
        Verdict verdict = Ask(Solved(Example(system) + $"series: 1\nrows: {rows}"));

        Assert.Equal(expected, verdict.Formulas.Select(formula => formula.Expression));
        Assert.Equal(expected.Length, verdict.Count ?? 0);
    }

    [Theory]
    [InlineData(40)]
    [InlineData(100)]
    [InlineData(400)]
    public void The_proportions_of_one_circular_orbit_are_no_laws(int rows)
    {
        const string Circle = """
            state: [x, y, u, v]
            hamiltonian: (u^2 + v^2)/2 - 1/sqrt((x - 5)^2 + (y - 3)^2)
            starts: { x: 6.3, y: 3, u: 0, v: 1/sqrt(1.3) }
            dt: 0.15
            series: 1
            """;

        Assert.Null(Ask(Solved($"{Circle}\nrows: {rows}")).Count);
    }

    [Fact]
    public void Where_the_data_cannot_tell_it_says_what_would_help()
    {
        (Measurements Data, string Reason)[] cases =
        [
            (Simulated.Of(["q", "v"], u => [u[1], -u[0]], (0.5, 1), series: 1, steps: 40), "One short series"),
            (Simulated.Of(["q", "v"], u => [u[1], -u[0]], (0.5, 1), series: 1, steps: 3000), "one curve"),
            (Simulated.Oscillator().WithNoise(0.6), "The noise is"),
            (Simulated.Of(["q", "v"], u => [u[1], -u[0]], (0.5, 1), series: 2, steps: 5), "too few"),
        ];

        Assert.All(cases, entry =>
        {
            Verdict verdict = Ask(entry.Data);
            Assert.Null(verdict.Count);
            Assert.Contains(entry.Reason, verdict.Reason);
            Assert.NotEmpty(verdict.Columns);
        });
    }

    [Fact]
    public void A_law_outside_the_library_is_counted_once_learned_and_has_no_formula()
    {
        Measurements data = Solved(
            Spring + "hamiltonian: log(1 + exp(3*v))/3 + 0.3*v^2 + sqrt(0.1 + (x + sin(3*v)/3)^2)"
        );
        Findings discovery = Find(data);
        Assert.Equal(0, new VerdictWriter(discovery).Write(explains: false).Count);
        using TrainedModel model = TrainedModel.Train(data, ["variant=dfinde", "k=1", "iterations=8000"]);

        discovery.AddModel(model.Loaded);

        Verdict verdict = new VerdictWriter(discovery).Write(explains: false);
        Assert.Equal((1, 0), (verdict.Count, verdict.Formulas.Length));
        Assert.Contains("learned, with no formula", verdict.Reason);
    }

    [Theory]
    [InlineData("rossler")]
    [InlineData("weak-damping")]
    public void What_a_model_learns_of_an_attractor_or_a_slow_loss_does_not_count(string system)
    {
        Measurements data = system == "rossler" ? Simulated.Rossler : Solved(Example(system));
        Findings discovery = Find(data);
        using TrainedModel model = TrainedModel.Train(data, ["variant=dfinde", "k=1", "iterations=3000"]);

        discovery.AddModel(model.Loaded);

        Assert.Equal((0, 1), (new VerdictWriter(discovery).Write(explains: false).Count, discovery.MaxLearned));
    }

    [Fact]
    public void A_trials_formulas_are_those_in_its_span()
    {
        Measurements data = Simulated.BuiltIn("2body");
        using TrainedModel model = TrainedModel.Train(data, ["base=hnn", "variant=cfinde", "k=2", "iterations=10"]);

        Assert.Equal(["vx1 + vx2", "vy1 + vy2"], model.Formulas(data).Select(formula => formula.Expression).Order());
    }
}
