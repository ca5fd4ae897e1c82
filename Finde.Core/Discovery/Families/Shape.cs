using Finde.Core.Formulas;
using static Finde.Core.Formulas.ElementaryFunction;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery.Families;

/// <summary>A function of one argument with a constant inside it, which no weight in front can stand for.</summary>
/// <param name="Function">Which of <see cref="TermBuilder.Functions"/> it needs.</param>
/// <param name="Terms">From the argument and the constant.</param>
/// <param name="Starts">The constants to start from, given the argument's root mean square and deviation.</param>
internal sealed record Shape(
    string Function,
    Func<Expression, double, Expression[]> Terms,
    Func<double, double, IEnumerable<double>> Starts,
    bool NeedsPositive = false
)
{
    private static readonly Expression One = new Constant(1);

    public static IReadOnlyList<Shape> All { get; } =
    [
        new("exp", (x, rate) => [Exp.Of(Times(rate, x))], Rates),
        new("exp", (x, rate) => [Exp.Of(Times(rate, x)), Exp.Of(Times(2 * rate, x))], Rates),
        new(
            "exp",
            (x, rate) => [Exp.Of(Times(rate, x)), Exp.Of(Times(-rate, x))],
            (size, deviation) => Rates(size, deviation).Where(rate => rate > 0)
        ),
        new(
            "exp",
            (x, rate) => [Exp.Of(Times(-rate, Square(x)))],
            (size, deviation) => Squares(size, deviation).Select(square => 1 / square)
        ),
        new(
            "cos",
            (x, rate) => [Cos.Of(Times(rate, x)), Sin.Of(Times(rate, x))],
            (_, deviation) => new[] { 0.5, 1, 2, 3.5 }.Select(rate => rate / deviation)
        ),
        new("sqrt", (x, c) => [Sqrt.Of(new Constant(c) + Square(x))], Squares),
        new("1/r", (x, c) => [One / (new Constant(c) + Square(x))], Squares),
        new("1/r", (x, c) => [One / Sqrt.Of(new Constant(c) + Square(x))], Squares),
        new("log", (x, c) => [Log.Of(new Constant(c) + Square(x))], Squares),
        new("log", (x, c) => [Log.Of(new Constant(c) + x)], (size, _) => [0.2 * size, size], NeedsPositive: true),
        new("sqrt", (x, exponent) => [new Power(x, exponent)], (_, _) => [-2.5, -0.5, 0.5, 2.5], NeedsPositive: true),
    ];

    private static IEnumerable<double> Rates(double size, double deviation) =>
        new[] { -1.2, -0.4, 0.4, 1.2 }.Select(rate => rate / deviation);

    private static IEnumerable<double> Squares(double size, double deviation) => [0.3 * size * size, 2 * size * size];

    private static Expression Times(double factor, Expression x) =>
        factor switch
        {
            1 => x,
            -1 => -x,
            < 0 => -(new Constant(-factor) * x),
            _ => new Constant(factor) * x,
        };

    private static Expression Square(Expression x) =>
        x is Call root && root.Function == Sqrt ? root.Argument : new Power(x, 2);
}
