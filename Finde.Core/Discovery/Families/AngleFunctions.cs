using Finde.Core.Formulas;
using static Finde.Core.Discovery.Families.TermBuilder;
using static Finde.Core.Formulas.ElementaryFunction;

namespace Finde.Core.Discovery.Families;

/// <summary>In angles, kinetic energy is quadratic in the rates, with sines and cosines for its coefficients.</summary>
internal sealed class AngleFunctions : ITermFamily
{
    private const int MaxColumnsOfDegreeFour = 4;

    public IEnumerable<IEnumerable<Expression>> Libraries(TermBuilder terms)
    {
        Expression[] x = terms.Columns;
        IEnumerable<Expression[]> singles = x.Length <= MaxUnmarkedCoordinates ? x.Select(one => new[] { one }) : [];
        return singles
            .Prepend(terms.Positions)
            .Where(angles => terms.Waves(angles).Any())
            .Select(angles => Library(angles, terms));
    }

    private static IEnumerable<Expression> Library(Expression[] angles, TermBuilder terms)
    {
        Expression[] rest = [.. terms.Linear.Where((_, column) => !angles.Contains(terms.Columns[column]))];
        Expression[] sines = [.. terms.Apply(Sin, angles)];
        Expression[] between = [.. Subsets(angles, 2).Select(pair => pair[1] - pair[0])];
        Expression[] factors =
        [
            .. terms.Waves(angles),
            .. terms.Apply(Cos, between),
            .. Powers(sines, 2),
            .. terms.Inverses(sines, 2),
        ];
        IEnumerable<Expression> sums = terms.Apply(Cos, Subsets(angles, 2).Select(pair => pair[0] + pair[1]));
        IEnumerable<Expression> polynomial =
            terms.Columns.Length <= MaxColumnsOfDegreeFour ? Polynomials(terms.Linear, 4) : terms.Quadratic;
        return Polynomials(rest, 2)
            .Concat(Products(factors, Polynomials(rest, 2)))
            .Concat(sums)
            .Concat(angles.Length == 1 ? polynomial : []);
    }
}
