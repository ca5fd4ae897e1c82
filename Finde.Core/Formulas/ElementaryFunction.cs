using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Formulas;

/// <summary>A function that a formula can call. This is the one list of those with one argument.</summary>
/// <param name="Name">As formulas write it, which is also libtorch's name for it.</param>
/// <param name="Evaluate">Its value and its slope.</param>
/// <param name="ChainRule">The rate of a call, from the call and its argument's rate.</param>
internal sealed record ElementaryFunction(
    string Name,
    Func<double, (double Value, double Slope)> Evaluate,
    Func<Call, Expression, Expression> ChainRule
)
{
    public static ElementaryFunction Sin { get; } =
        new("sin", Math.SinCos, (call, rate) => Cos!.Of(call.Argument) * rate);

    public static ElementaryFunction Cos { get; } =
        new("cos", x => (Math.Cos(x), -Math.Sin(x)), (call, rate) => -(Sin.Of(call.Argument) * rate));

    public static ElementaryFunction Exp { get; } =
        new("exp", x => (Math.Exp(x), Math.Exp(x)), (call, rate) => call * rate);

    public static ElementaryFunction Log { get; } =
        new("log", x => (Math.Log(x), 1 / x), (call, rate) => rate / call.Argument);

    public static ElementaryFunction Sqrt { get; } =
        new("sqrt", x => (Math.Sqrt(x), 0.5 / Math.Sqrt(x)), (call, rate) => new Constant(0.5) * rate / call);

    public static ElementaryFunction Tan { get; } =
        new("tan", x => WithSlope(Math.Tan(x), 1), (call, rate) => (new Constant(1) + new Power(call, 2)) * rate);

    public static ElementaryFunction Tanh { get; } =
        new("tanh", x => WithSlope(Math.Tanh(x), -1), (call, rate) => (new Constant(1) - new Power(call, 2)) * rate);

    /// <summary>It is here as the slope of <see cref="Abs"/>.</summary>
    public static ElementaryFunction Sign { get; } = new("sign", x => (SignOf(x), 0), (_, _) => new Constant(0));

    public static ElementaryFunction Abs { get; } =
        new("abs", x => (Math.Abs(x), SignOf(x)), (call, rate) => Sign.Of(call.Argument) * rate);

    public static IReadOnlyList<ElementaryFunction> All { get; } = [Sin, Cos, Tan, Tanh, Exp, Log, Sqrt, Abs, Sign];

    /// <summary>By its name in lower case, or null if there is none such.</summary>
    public static ElementaryFunction? Find(string name) =>
        name == "ln" ? Log : All.FirstOrDefault(function => function.Name == name);

    public Expression Of(Expression argument) => new Call(this, argument);

    private static (double, double) WithSlope(double tangent, int sign) => (tangent, 1 + sign * tangent * tangent);

    /// <summary>Math.Sign throws for NaN.</summary>
    private static double SignOf(double x) => double.IsNaN(x) ? x : Math.Sign(x);
}
