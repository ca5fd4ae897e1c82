using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Core.Discovery.Families;
using Finde.Core.Discovery.Fitting;
using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;
using static Finde.Tests.Core.Discovery.Experiments;

namespace Finde.Tests.Core.Discovery;

public class ParameterTests
{
    private const string Spring = Support.Discoveries.Spring;
    private const string Springs = Spring + "parameters: { k: [0.5, 3], m: [0.5, 2] }\nrates: { x: v, v: -k*x/m }\n";

    [Theory]
    [InlineData(0, 15)]
    [InlineData(0.01, 15)]
    [InlineData(0, 5)]
    public void A_law_has_its_parameters_in_front_and_they_are_not_counted(double noise, int series)
    {
        Verdict verdict = Ask(Solved(Springs + $"noise: {noise}", series));

        Assert.Equal(["k*x^2 + m*v^2"], verdict.Laws());
        Assert.Equal("Exactly 1 conserved quantity.", verdict.Headline);
        Assert.Equal(["k", "m"], verdict.Parameters);
    }

    [Fact]
    public void Two_laws_in_the_same_terms_are_told_from_the_many_fits_that_narrow_ranges_allow()
    {
        const string RigidBody = """
            state: [p, q, r]
            parameters: { A: [1, 1.5], B: [2, 2.5], C: [3, 3.5] }
            rates: { p: (B - C)*q*r/A, q: (C - A)*p*r/B, r: (A - B)*p*q/C }
            starts: { p: [-1, 1], q: [-1, 1], r: [-1, 1] }
            dt: 0.2
            noise: 0.01
            """;

        Verdict verdict = Ask(Solved(RigidBody, series: 30, rows: 300));

        Assert.Equal(["A*p^2 + B*q^2 + C*r^2", "A^2*p^2 + B^2*q^2 + C^2*r^2"], verdict.Laws());
        Assert.All(verdict.Formulas, formula => Assert.True(formula.Exact));
    }

    [Theory]
    [InlineData("4*exp(-1/k)", "[0.5, 2]", 4, false)]
    [InlineData("9.81*sin(k)", "[0.2, 1.3]", 15, false)]
    [InlineData("3.7*k/(1 + k)", "[1, 1.2]", 15, false)]
    [InlineData("3.7*k", "[0.5, 2]", 15, true)]
    [InlineData("k", "[0.5, 2]", 4, true)]
    public void Under_noise_a_law_is_exact_only_if_no_other_function_of_its_parameter_would_fit(
        string stiffness,
        string range,
        int series,
        bool isExact
    )
    {
        string yaml = Spring + $"parameters: {{ k: {range} }}\nrates: {{ x: v, v: -{stiffness}*x }}\nnoise: 0.01";

        Verdict verdict = Ask(Solved(yaml, series, rows: 400));

        Assert.Equal(isExact, Assert.Single(verdict.Formulas).Exact);
    }

    [Fact]
    public void A_parameter_that_does_nothing_stays_out_of_the_law()
    {
        Measurements data = Solved(Spring + "parameters: { label: [1, 9] }\nrates: { x: v, v: -2*x }");

        Assert.Equal(["x^2 + 0.5*v^2"], Ask(data).Laws());
    }

    [Fact]
    public void An_epidemic_has_a_total_and_a_law_with_a_ratio_of_its_rates()
    {
        const string Epidemic = """
            state: [S, I, R]
            parameters: { beta: [0.3, 0.6], gamma: [0.1, 0.3] }
            rates: { S: -beta*S*I, I: beta*S*I - gamma*I, R: gamma*I }
            starts: { S: [0.7, 1], I: [0.01, 0.1], R: [0, 0.2] }
            dt: 0.3
            """;

        Assert.Equal(["S + I + R", "beta*R + gamma*log(S)"], Ask(Solved(Epidemic), "log").Laws());
    }

    [Fact]
    public void Bodies_take_their_masses_from_the_parameters()
    {
        const string Pair = """
            state: [x1, y1, x2, y2, vx1, vy1, vx2, vy2]
            parameters: { m1: [0.5, 2], m2: [0.5, 2] }
            rates: { x1: vx1, y1: vy1, x2: vx2, y2: vy2, vx1: (x2 - x1)/m1, vy1: (y2 - y1)/m1, vx2: (x1 - x2)/m2, vy2: (y1 - y2)/m2 }
            starts: { x1: [-1, 1], y1: [-1, 1], x2: [-1, 1], y2: [-1, 1], vx1: [-1, 1], vy1: [-1, 1], vx2: [-1, 1], vy2: [-1, 1] }
            dt: 0.1
            """;
        var observations = new Observations(Solved(Pair, rows: 20), seed: 0);
        string[] names = [.. observations.Order.Select(column => observations.Symbols[column])];

        IEnumerable<Expression> momenta = new WeighedBodies().Libraries(new(observations, [])).First();

        Assert.Equal(["m1*vx1", "m2*vx2", "m1*vy1", "m2*vy2"], momenta.Select(term => term.Print(names)));
    }

    [Fact]
    public void A_parameter_may_stand_inside_a_function()
    {
        var observations = new Observations(Solved(Springs, rows: 20), seed: 0);
        string[] names = [.. observations.Order.Select(column => observations.Symbols[column])];

        IEnumerable<Expression> terms = new InnerParameters()
            .Libraries(new(observations, ["exp"]))
            .SelectMany(one => one);

        Assert.Contains("exp(-k*x)", terms.Select(term => term.Print(names)));
        Assert.DoesNotContain("cos(k*x)", terms.Select(term => term.Print(names)));
    }

    [Fact]
    public void A_network_keeps_its_totals_beside_its_rate_constants_and_a_model_is_given_them_in_the_right_columns()
    {
        const string Chain = """
            state: [a, b, c, d, e, f, g]
            parameters: { k: [0.5, 2] }
            rates: { a: -k*a, b: k*a - b, c: b - c*d, d: -c*d, e: c*d - 2*e, f: 2*e - f/2, g: f/2 }
            starts: { a: [1, 2], b: [0, 1], c: [0, 1], d: [1, 2], e: 0, f: 0, g: 0 }
            dt: 0.05
            """;
        Measurements parameterFirst = Solved(Chain, series: 3).SelectColumns([7, 0, 1, 2, 3, 4, 5, 6]);

        string[] known = Pipeline.KnownFormulas(parameterFirst, seed: 0, default);

        Assert.Equal(["a + b + c + e + f + g", "d + e + f + g"], known.Order(StringComparer.Ordinal));
    }

    [Fact]
    public void A_check_fits_its_constants_beside_the_parameters_and_a_parameter_alone_fails()
    {
        string[] checks = ["m*v^2 + a*k*x^2", "v^2 + x^2", "k/m"];

        DiscoveryResult result = Solved(Springs).Discover(new() { Checks = checks });

        Assert.Equal([true, false, false], result.Checks.Select(check => check.Passed));
        Assert.Equal(("m*v^2 + k*x^2", "m*v**2 + k*x**2"), (result.Checks[0].Expression, result.Checks[0].Sympy));
    }

    [Fact]
    public void An_added_term_may_have_a_parameter_inside_and_gets_one_in_front()
    {
        const string Well = Spring + "parameters: { D: [1, 2], a: [1, 2] }\nhamiltonian: v^2/2 + D*tanh(a*x)^2";

        DiscoveryResult result = Solved(Well)
            .Discover(
                new()
                {
                    AddedTerms = ["tanh(a*x)^2"],
                    Terms = [],
                    Train = false,
                }
            );

        Assert.Equal("0.5*v^2 + D*tanh(a*x)^2", Assert.Single(result.Formulas).Expression);
    }

    [Fact]
    public void A_factor_that_vanishes_where_there_is_friction_hides_no_loss()
    {
        Measurements WithFriction(double c) =>
            Solved(Spring + $"parameters: {{ c: [{c}, {c}] }}\nrates: {{ x: v, v: -x - c*v }}", series: 8);
        Series[] both = [.. WithFriction(0).Whole.Series, .. WithFriction(0.2).Whole.Series];
        Measurements data = new Measurements("test", ["x", "v", "c"], both).WithConditions(parameters: null, []);
        var observations = new Observations(data, seed: 0);
        Expression formula = observations.FromFileOrder(
            FormulaParser.Parse("(c - 0.200001)*(x^2 + v^2)", [.. data.Columns])
        );
        Quantity quantity = Quantity.Of(formula, observations.Pooled, observations);

        Assessment plain = new ConservationTest(observations).Assess(quantity, scale: 0.1, KnownDirections.None, 1);
        Assessment fair = new ParameterTest(observations).Assess(quantity, scale: 0.1, KnownDirections.None, 1, 0);

        Assert.InRange(plain.Refuted, 0, 1e-5);
        Assert.InRange(fair.Refuted, 0.01, 1);
        Assert.Equal(0, Ask(data).Count);
    }

    [Theory]
    [InlineData("k/m", "k/m")]
    [InlineData("3*m^2/sqrt(k)", "m^2/k^0.5")]
    [InlineData("1 + 2*k/m", "1; k/m")]
    public void A_weight_that_was_measured_at_each_setting_is_explained_by_the_parameters(string truth, string expected)
    {
        var observations = new Observations(Solved(Springs, rows: 20), seed: 0);
        string[] names = [.. observations.Order.Select(column => observations.Symbols[column])];
        double[][] settings = [.. observations.Pooled.Series.Select(series => series[0].ToArray())];
        double[] Values(string formula) =>
            Array.ConvertAll(settings, row => FormulaParser.Parse(formula, names).Value(row));
        Monomial[] monomials = new Multipliers(observations).All;
        double[][] values = [.. monomials.Select(monomial => Array.ConvertAll(settings, row => monomial.Value(row)))];

        WeightFit.Explanation found = new WeightFit(values, [.. monomials.Select(monomial => monomial.Cost)]).Explain(
            Values(truth),
            Values("0.001")
        );

        Assert.Equal(
            expected.Split(';').SelectMany(Values),
            found.Monomials.Order().SelectMany(index => values[index]),
            (a, b) => Math.Abs(a - b) < 1e-12
        );
    }

    [Theory]
    [InlineData("v^2; k*m^-1*x^2", "m*v^2; k*x^2")]
    [InlineData("k*v^2; k*m^2*x^2", "v^2; m^2*x^2")]
    [InlineData("m*v^2; k*x^2", null)]
    public void A_law_is_multiplied_by_the_monomial_that_makes_it_shortest(string terms, string? simplest)
    {
        var observations = new Observations(Solved(Springs, rows: 20), seed: 0);
        string[] names = [.. observations.Order.Select(column => observations.Symbols[column])];

        Expression[] simplified = new Multipliers(observations).Simplified([
            .. terms.Split(';').Select(term => FormulaParser.Parse(term, names)),
        ]);

        Assert.Equal(
            simplest,
            simplified is null ? null : string.Join("; ", simplified.Select(term => term.Print(names)))
        );
    }
}
