using CsCheck;
using Finde.Core;
using Finde.Core.Formulas;
using Finde.Core.Models;
using Finde.Core.Numerics;
using Finde.Tests.Support;
using static Finde.Core.Formulas.Expression;
using static Finde.Tests.Support.Numeric;

namespace Finde.Tests.Core.Formulas;

public class FormulaTests
{
    private static readonly string[] Names = ["x", "y", "θ_1"];

    private static readonly Gen<Expression> Formulas = Gen.Recursive<Expression>(
        (depth, smaller) =>
            depth >= 4
                ? Gen.OneOf(
                    Gen.Int[0, 2].Select(Expression (i) => new Variable(i)),
                    Gen.Int[-300, 300].Select(Expression (n) => new Constant(n / 70.0))
                )
                : Gen.Frequency(
                    (
                        4,
                        Gen.Select(Gen.Char["+-*/"], smaller, smaller, Expression (sign, x, y) =>
                            new Binary(sign, x, y)
                        )
                    ),
                    (1, smaller.Select(x => -x)),
                    (
                        1,
                        Gen.Select(smaller, Gen.OneOf(-1, 0.5, 1, 2, 3), Expression (x, exponent) =>
                            new Power(x, exponent)
                        )
                    ),
                    (
                        1,
                        Gen.Select(Gen.OneOf(ElementaryFunction.All.ToArray()), smaller, Expression (name, x) =>
                            new Call(name, x)
                        )
                    )
                )
    );

    [Theory]
    [InlineData("x + y*θ_1", 17)]
    [InlineData("-x^2", -4)]
    [InlineData("2^-1 * x ** 2", 2)]
    [InlineData("x - y - θ_1", -6)]
    [InlineData("12/x/y", 2)]
    [InlineData("X·Y − 1e-1", 5.9)]
    [InlineData("LN(exp(x)) + Sqrt(y + 1)*cos(pi)", 0)]
    [InlineData("  x^2 + 0.5*y^2 = 1.25    (drift 1.2e-5)", 8.5)]
    [InlineData("x*y    (drift 0.031%)", 6)]
    [InlineData("x = y", -1)]
    [InlineData("E = x*y", 6)]
    public void A_formula_means_what_it_means_on_paper(string text, double value) =>
        Assert.Equal(value, FormulaParser.Parse(text, Names).Value([2, 3, 5]), 1e-12);

    [Theory]
    [InlineData("x + ", "position 5: it ends where a number, a name or '(' should follow")]
    [InlineData("x + z", "position 5: unknown name 'z'. The state has x, y, θ_1.")]
    [InlineData("2x", "position 2: expected an operator, not 'x'")]
    [InlineData("y*(x + 1", "position 3: this '(' is never closed")]
    [InlineData("x + 1)", "position 6: this ')' closes nothing")]
    [InlineData("sine(x)", "position 1: unknown function 'sine'. Did you mean 'sin'?")]
    [InlineData("x(y + 1)", "position 1: '*' is missing after x")]
    [InlineData("0,5*x", "position 2: a number takes a decimal point")]
    [InlineData("x^y", "position 3: an exponent must be a finite number")]
    [InlineData(
        "x + x + x + x + x + x + x + x + x + x + x + x + x + x + x + x + x + $ + y",
        "x + $ + y', at position 69"
    )]
    [InlineData("x * 1e999", "position 5: this number is too large")]
    public void A_mistake_gets_its_position_and_cause(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => FormulaParser.Parse(text, Names)).Message);

    [Theory]
    [InlineData("(", "nested more than")]
    [InlineData("-", "nested more than")]
    [InlineData("sin(", "nested more than")]
    [InlineData("2^", "nested more than")]
    [InlineData("x+", "more than 1,000 numbers")]
    [InlineData("x       +", "longer than the limit")]
    public void A_formula_past_a_limit_is_refused(string part, string message) =>
        Assert.Contains(
            message,
            Assert
                .Throws<InputException>(() =>
                    FormulaParser.Parse(string.Concat(Enumerable.Repeat(part, 10_000)) + "x", Names)
                )
                .Message
        );

    [Fact]
    public void What_is_printed_reads_back_with_the_same_value() => Formulas.Check(500, formula =>
        {
            double[] u = [0.7, 1.3, 0.4];
            Expression read = FormulaParser.Parse(formula.Print(Names), Names);

            Assert.Equal(double.IsFinite(formula.Value(u)), double.IsFinite(read.Value(u)));
            Assert.True(!(Math.Abs(formula.Value(u) - read.Value(u)) > 1e-9 * (1 + Math.Abs(formula.Value(u)))));
            Assert.Equal(read.Print(Names), FormulaParser.Parse(read.Print(Names), Names).Print(Names));
        });

    [Fact]
    public void A_formulas_rate_is_its_gradient_along_the_direction() => Formulas.Check(500, formula =>
        {
            double[] point = [0.7, 1.3, 0.4, 0.3, -0.8, 0.5];
            double[] gradient = new double[3];
            formula.AddGradient(point, 1, gradient);

            if (Spans.AllFinite([.. gradient, formula.Value(point)]))
            {
                AssertClose(
                    [Spans.Dot(gradient, point.AsSpan(3))],
                    [formula.DirectionalDerivative(3).Value(point)],
                    1e-9 * (1 + Spans.Norm(gradient))
                );
            }
        });

    [Fact]
    public void Any_text_gives_a_formula_or_an_input_error()
    {
        int accepted = 0;
        Gen.OneOf(
                "x",
                "y",
                "θ_1",
                "1",
                "2.5",
                "e",
                "e9",
                ".",
                "+",
                "-",
                "*",
                "/",
                "^",
                "**",
                "(",
                ")",
                "sin(",
                "=",
                " ",
                ",",
                "(drift 1%)",
                "\0",
                "\ud800",
                "٣",
                "−"
            )
            .Array[0, 9]
            .Select(string.Concat)
            .Check(20_000, text =>
            {
                Exception error = Record.Exception(() =>
                    FormulaParser
                        .Parse(text, Names)
                        .DirectionalDerivative(3)
                        .AddGradient(new double[6], 1, new double[6])
                );
                accepted += error is null ? 1 : 0;
                Assert.True(
                    error is null || (error is InputException && error.Message.Contains("at position")),
                    error?.ToString()
                );
            });

        Assert.InRange(accepted, 200, 10_000);
    }

    [Fact]
    public void Compiled_formulas_have_the_values_and_gradients_of_their_expressions_bit_for_bit()
    {
        string[] texts =
        [
            "3*c + a*b - sin(a)/(2 + c^2)",
            "sqrt(1 + a^2) - exp(cos(b))*log(3 + c^4)^1.5",
            "(a - b)^3/c - b",
        ];
        Expression[] formulas = [.. texts.Select(text => FormulaParser.Parse(text, ["a", "b", "c"]))];
        double[] states = Numeric.Random(3 * 70, seed: 1);
        var set = new FormulaSet(formulas, Scaling.None(3));
        var values = new double[states.Length];
        var jacobians = new double[3 * states.Length];
        static double[] Gradient(Expression formula, double[] state)
        {
            var gradient = new double[3];
            formula.AddGradient(state, 1, gradient);
            return gradient;
        }

        set.Values(states, values, stride: 3);
        set.Jacobian(states, [], jacobians, stride: 9);

        Assert.Equal(states.Chunk(3).SelectMany(state => formulas.Select(formula => formula.Value(state))), values);
        Assert.Equal(
            states.Chunk(3).SelectMany(state => formulas.SelectMany(formula => Gradient(formula, state))),
            jacobians
        );
    }
}
