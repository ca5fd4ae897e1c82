using Finde.Core.Formulas;
using static Finde.Core.Discovery.Families.TermBuilder;

namespace Finde.Core.Discovery.Families;

/// <summary>Polynomials. Wide states have room only for the powers of single columns.</summary>
internal sealed class PolynomialTerms : ITermFamily
{
    private const int MaxColumnsOfDegreeSix = 3;

    public IEnumerable<IEnumerable<Expression>> Libraries(TermBuilder terms)
    {
        Expression[] x = terms.Linear;
        IEnumerable<Expression> gaps = Subsets(terms.Columns, 2).Take(MaxTerms).Select(pair => pair[1] - pair[0]);
        yield return [.. terms.Squares, .. Powers(gaps, 2)];
        yield return [.. x, .. Powers(x, 2, 3, 4)];
        yield return [.. terms.Quadratic, .. Powers(x, 3, 4, 5, 6)];
        foreach (int degree in x.Length <= MaxColumnsOfDegreeSix ? [2, 3, 4, 6] : new[] { 2, 3, 4 })
        {
            yield return Polynomials(x, degree);
        }

        Expression[] positions = [.. terms.Data.Motion.Positions.Select(column => x[column])];
        yield return terms.Quadratic.Concat(Polynomials(positions, 4));
    }
}
