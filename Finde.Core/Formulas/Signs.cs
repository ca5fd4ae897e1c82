using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Formulas;

/// <summary>Tidies a formula into which numbers have been put: x + (−2)·y becomes x − 2·y, and 1·y becomes y.</summary>
internal static class Signs
{
    public static Expression Tidy(Expression formula)
    {
        (Expression, double) Signed((int Sign, Expression Term) part)
        {
            (int sign, Expression size) = Split(part.Term);
            return (size, part.Sign * sign);
        }

        return Sums.Of(Sums.Parts(formula).Select(Signed));
    }

    private static (int Sign, Expression Size) Split(Expression term)
    {
        if (term is Binary { Operator: '*' or '/' } product)
        {
            (int leftSign, Expression left) = Split(product.Left);
            (int rightSign, Expression right) = Split(product.Right);
            Expression size =
                right is Constant { Number: 1 } ? left
                : left is Constant { Number: 1 } && product.Operator == '*' ? right
                : new Binary(product.Operator, left, right);
            return (leftSign * rightSign, size);
        }

        return term switch
        {
            Constant constant => (constant.Number < 0 ? -1 : 1, new Constant(Math.Abs(constant.Number))),
            Binary => (1, Tidy(term)),
            Power power => (1, new Power(Tidy(power.Base), power.Exponent)),
            Call call => (1, call.Function.Of(Tidy(call.Argument))),
            Angle angle => (1, new Angle(Tidy(angle.Y), Tidy(angle.X))),
            _ => (1, term),
        };
    }
}
