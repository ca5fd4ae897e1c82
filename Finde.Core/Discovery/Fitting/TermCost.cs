using Finde.Core.Formulas;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery.Fitting;

/// <summary>A term's share in the length of a formula. Of two formulas that fit, the cheaper is kept.</summary>
internal static class TermCost
{
    public static int Of(Expression term) => 2 + Weight(term);

    private static int Weight(Expression term) =>
        term switch
        {
            Constant => 0,
            Binary { Operator: '*' or '/' } product => Weight(product.Left) + Weight(product.Right) + 1,
            Binary sum => Weight(sum.Left) + Weight(sum.Right),
            Power power => Weight(power.Base) + (int)Math.Clamp(Math.Abs(power.Exponent) - 1, 1, 4),
            Call call => Weight(call.Argument) + 2,
            Angle angle => Weight(angle.Y) + Weight(angle.X) + 2,
            _ => 1,
        };
}
