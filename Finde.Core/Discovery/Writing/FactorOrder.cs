using Finde.Core.Formulas;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery.Writing;

/// <summary>Writes products as a textbook does: the number, the parameters, the inputs, the state, and then the divisors.</summary>
/// <param name="parameters">Their columns in the formulas, as are the inputs'.</param>
internal sealed class FactorOrder(int[] parameters, int[] inputs)
{
    private static readonly Expression One = new Constant(1);

    /// <summary>A term without the factors that are functions of the parameters alone.</summary>
    public Expression Bare(Expression term) =>
        HasConditions(term) ? Product(Sums.Operands(term, '*').Where(factor => Rank(factor) > 1)) : term;

    public Expression Apply(Expression formula) =>
        formula switch
        {
            _ when !HasConditions(formula) => formula,
            Binary { Operator: '*' or '/' } or Power { Exponent: < 0 or 0.5 } => Ordered(formula),
            Binary sum => new Binary(sum.Operator, Apply(sum.Left), Apply(sum.Right)),
            Power power => power with { Base = Apply(power.Base) },
            Call call => call.Function.Of(Apply(call.Argument)),
            _ => formula,
        };

    private static Expression Product(IEnumerable<Expression> factors) =>
        factors.Where(factor => factor != One).DefaultIfEmpty(One).Aggregate((product, factor) => product * factor);

    private static IEnumerable<(Expression Factor, bool IsDivisor)> Factors(Expression term, bool isDivisor) =>
        term switch
        {
            Binary { Operator: '*' or '/' } node => Factors(node.Left, isDivisor)
                .Concat(Factors(node.Right, isDivisor ^ node.Operator == '/')),
            Power { Exponent: < 0 } power => Factors(power with { Exponent = -power.Exponent }, !isDivisor),
            Power { Exponent: 1 } power => Factors(power.Base, isDivisor),
            Power { Exponent: 0.5 } root => [(ElementaryFunction.Sqrt.Of(root.Base), isDivisor)],
            _ => [(term, isDivisor)],
        };

    private bool HasConditions(Expression formula) => formula.Variables().Intersect([.. parameters, .. inputs]).Any();

    private int Rank(Expression factor) =>
        factor.RequiredDimension == 0 ? 0
        : factor.Variables().All(parameters.Contains) ? 1
        : factor.Variables().All(parameters.Concat(inputs).Contains) ? 2
        : 3;

    private Expression Ordered(Expression term)
    {
        ILookup<bool, Expression> isDivisor = Factors(term, isDivisor: false)
            .OrderBy(part => Rank(part.Factor))
            .ToLookup(part => part.IsDivisor, part => Apply(part.Factor));
        Expression above = Product(isDivisor[false]);
        return isDivisor.Contains(true) ? above / Product(isDivisor[true]) : above;
    }
}
