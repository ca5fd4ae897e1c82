using CsCheck;
using Finde.Core.Formulas;
using Finde.Core.Sources;
using Finde.Core.Sweeps;
using Finde.Core.Text;
using Finde.Reports.Pages;
using Finde.Tests.Support;

namespace Finde.Tests.Core.Formulas;

public class NotationTests
{
    private static readonly string[] Names = ["x", "y", "theta1", "Speed_max"];

    [Theory]
    [InlineData("1: x^2 + y^2 | 1: x^2 + theta1^2 | 1: y^2 + theta1^2", "2*(x^2 + y^2 + theta1^2)")]
    [InlineData("1: (y - x)^2 | 2: x*y", "y^2 + x^2")]
    [InlineData("1: (y - x)^2 | 1: theta1^2", "(y - x)^2 + theta1^2")]
    [InlineData("1: y | -0.5: x^2 | -0.5: y^2 | 3: log(x)", "y - 0.5*(x^2 + y^2) + 3*log(x)")]
    [InlineData("1: x*cos(theta1) | -1: y*cos(theta1)", "(x - y)*cos(theta1)")]
    [InlineData("1: x | 1: x*y", "x + x*y")]
    public void Like_terms_are_collected_and_common_factors_taken_out(string sum, string written)
    {
        var parts = sum.Split('|')
            .Select(part => part.Split(':'))
            .Select(part => (Parse(part[1]), double.Parse(part[0])));

        Assert.Equal(written, Simplifier.Factor(Simplifier.Collect(parts)).Print(Names));
    }

    [Fact]
    public void Rewriting_a_sum_never_changes_its_value()
    {
        string[] terms =
        [
            "x",
            "y",
            "x*y",
            "x^2",
            "(y - x)^2",
            "(x + 1)^2",
            "x^2 + y^2",
            "x*cos(y)",
            "y*cos(y)",
            "1/x",
            "x*y^2",
            "(y - x)^3",
        ];
        Gen.Select(Gen.Int[0, terms.Length - 1], Gen.OneOf(-2, -1, -0.5, 0.5, 1, 2))
            .Array[1, 7]
            .Check(1000, picks =>
            {
                (Expression, double)[] parts = [.. picks.Select(pick => (Parse(terms[pick.Item1]), pick.Item2))];
                Expression written = Parse(Simplifier.Factor(Simplifier.Collect(parts)).Print(Names));

                Assert.Equal(Sums.Of(parts).Value([0.7, 1.9]), written.Value([0.7, 1.9]), 1e-10);
            });
    }

    [Theory]
    [InlineData("x^2/2 - 1e-5*cos(theta1)", @"\frac{x^{2}}{2} - 1 \cdot 10^{-5} \, \cos\left({\theta}_{1}\right)")]
    [InlineData("2*(x - y)^2 - (x - y)", @"2 \, \left(x - y\right)^{2} - \left(x - y\right)")]
    [InlineData("abs(Speed_max)*sqrt(x)", @"\left|\mathrm{Speed}_{\mathrm{max}}\right| \, \sqrt{x}")]
    public void LaTeX_has_fractions_subscripts_and_only_the_brackets_that_it_needs(string formula, string latex) =>
        Assert.Equal(latex, new Latex(Names).Set(Parse(formula)));

    [Fact]
    public void SymPy_gets_names_that_are_neither_its_own_nor_Pythons()
    {
        string[] names = SymPy.Names(["S", "S_", "gamma", "lambda", "µ", "ω1", "x"]);

        Assert.Equal(["S_", "S__", "gamma_", "lambda_", "x_", "ω1", "x"], names);
        Assert.Equal("Abs(S_)**2", SymPy.Print(Parse("abs(x)^2"), names));
    }

    [Fact]
    public void A_page_typesets_a_formula_and_leaves_other_text_as_text()
    {
        Assert.Contains("<mfrac><msup><mi>x</mi><mn>2</mn></msup><mn>2</mn></mfrac>", MathMl.Of("x^2/2").ToString());
        Assert.Equal("<code>&lt;b&gt;</code>", MathMl.Of("<b>").ToString());
    }

    [Fact]
    public void Atan2_has_the_same_value_and_gradient_however_it_is_evaluated()
    {
        Expression angle = Parse("atan2(2*y, x - y)");
        double[] state = [-0.3, 0.8];
        var gradient = new double[2];
        angle.AddGradient(state, 1, gradient);
        Jet jet = Jet.Of(
            angle,
            [
                [state[0]],
                [state[1]],
            ]
        );
        var compiled = new CompiledFormulas([angle], inputs: 2, byElements: 2);
        (compiled[0][0], compiled[1][0]) = (state[0], state[1]);
        compiled.Run(1);

        double radius = 1.1 * 1.1 + 1.6 * 1.6;
        double[] expected = [-1.6 / radius, (2 * -1.1 + 1.6) / radius];
        Assert.Equal((Math.Atan2(1.6, -1.1), "atan2(2*y, x - y)"), (jet.Values[0], angle.Print(Names)));
        Numeric.AssertClose(expected, gradient, 1e-14);
        Numeric.AssertClose(expected, [jet.Partials[0].Slope[0], jet.Partials[1].Slope[0]], 1e-14);
        Numeric.AssertClose(expected, [.. compiled.Outputs.Select(register => compiled[register][0])], 1e-14);
    }

    [Fact]
    public void The_comma_of_atan2_does_not_divide_a_list_of_known_invariants() =>
        Assert.Equal(
            ["atan2(sin(y), (x - 1)*2) - y", "(x + y)", "x"],
            KnownSetting
                .Items(new YamlNode.Text("", "atan2(sin(y), (x - 1)*2) - y, (x + y), x"))
                .Select(item => item.Value)
        );

    [Fact]
    public void A_subscript_is_part_of_a_symbol_and_a_formula_in_the_former_spelling_keeps_its_meaning()
    {
        var reader = new KnownInvariants(new FileSource("", 2), ["x₂", "x₁"]);

        Assert.Equal(
            ["x2 + 2*x1", "x2 + 2*x1"],
            ((string[])["x2 + 2*x1", "x_1 + 2*x_2"]).Select(text => reader.Read(text)[0].Text)
        );
    }

    private static Expression Parse(string text) => FormulaParser.Parse(text, Names);
}
