using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Formulas;

/// <summary>A function that a formula can call. This is the one list of them.</summary>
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

    public static IReadOnlyList<ElementaryFunction> All { get; } = [Sin, Cos, Exp, Log, Sqrt];

    /// <summary>By its name in lower case, or null if there is none such.</summary>
    public static ElementaryFunction? Find(string name) =>
        name == "ln" ? Log : All.FirstOrDefault(function => function.Name == name);

    public Expression Of(Expression argument) => new Call(this, argument);
}
