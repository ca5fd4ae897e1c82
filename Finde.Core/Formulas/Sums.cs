using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Formulas;

/// <summary>A formula as a list of terms, and back.</summary>
internal static class Sums
{
    /// <summary>Its outermost terms, each with 1 or −1.</summary>
    public static IEnumerable<(int Sign, Expression Term)> Parts(Expression formula, int sign = 1) =>
        formula switch
        {
            Binary { Operator: '-', Left: Constant { Number: 0 } } negation => Parts(negation.Right, -sign),
            Binary { Operator: '+' or '-' } sum => Parts(sum.Left, sign)
                .Concat(Parts(sum.Right, sum.Operator == '+' ? sign : -sign)),
            _ => [(sign, formula)],
        };

    /// <summary>Σ weight·term, with no weight of 1 and no minus written twice.</summary>
    public static Expression Of(IEnumerable<(Expression Term, double Weight)> parts)
    {
        Expression? sum = null;
        foreach ((Expression term, double weight) in parts)
        {
            Expression scaled = Scaled(term, Math.Abs(weight));
            sum =
                sum is null ? (weight < 0 ? -scaled : scaled)
                : weight < 0 ? sum - scaled
                : sum + scaled;
        }

        return sum ?? new Constant(0);
    }

    /// <summary>The operands of a chain of one operator, such as the factors of a product.</summary>
    public static IEnumerable<Expression> Operands(Expression formula, char sign) =>
        formula is Binary node && node.Operator == sign
            ? Operands(node.Left, sign).Concat(Operands(node.Right, sign))
            : [formula];

    private static Expression Scaled(Expression term, double weight) =>
        term switch
        {
            _ when weight == 1 => term,
            Constant { Number: 1 } => new Constant(weight),
            Binary { Operator: '/', Left: Constant { Number: 1 } } inverse => new Constant(weight) / inverse.Right,
            _ => new Constant(weight) * term,
        };
}
