using Finde.Core.Formulas;
using static Finde.Core.Discovery.Families.TermBuilder;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery.Families;

/// <summary>
/// The higher invariants of an integrable system are polynomials in the state and in the functions that its energy has.
/// Such a function counts as a square does. This family is made anew after each law, so it is not registered.
/// </summary>
internal sealed class HigherInvariants(IEnumerable<Expression> termsOfLaws) : ITermFamily
{
    public IEnumerable<IEnumerable<Expression>> Libraries(TermBuilder terms)
    {
        ILookup<bool, Expression> isPolynomial = termsOfLaws
            .Where(term => !term.IsLinear)
            .SelectMany(Factors)
            .ToLookup(factor => factor.IsPolynomial);
        Expression[] atoms = [.. isPolynomial[false].Distinct()];
        IEnumerable<int> used = isPolynomial[true].SelectMany(terms.Data.StateIn).Distinct().Order();
        Expression[] bare = [.. used.Select(column => terms.Linear[column])];

        IEnumerable<Expression> UpTo(Expression[] x, int degree) =>
            [
                .. Polynomials(x, degree).Take(MaxTerms + 1),
                .. Products(atoms, Polynomials(x, degree - 2).Take(MaxTerms)),
                .. degree > 3 ? Polynomials(atoms, 2) : [],
            ];

        return atoms.Length == 0 ? [] : [UpTo(terms.Linear, 3), UpTo(bare, 3), UpTo(bare, 4), UpTo(terms.Linear, 4)];
    }

    private static IEnumerable<Expression> Factors(Expression term) =>
        term switch
        {
            Binary { Operator: '*' } product => Factors(product.Left).Concat(Factors(product.Right)),
            Binary { Operator: '/', Left: not Constant } quotient => Factors(quotient.Left)
                .Append(new Constant(1) / quotient.Right),
            _ => [term],
        };
}
