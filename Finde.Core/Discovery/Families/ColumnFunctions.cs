using Finde.Core.Formulas;
using static Finde.Core.Discovery.Families.TermBuilder;
using static Finde.Core.Formulas.ElementaryFunction;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery.Families;

/// <summary>A quadratic, with functions of one column each.</summary>
internal sealed class ColumnFunctions : ITermFamily
{
    public IEnumerable<IEnumerable<Expression>> Libraries(TermBuilder terms)
    {
        Expression[] x = terms.Columns;
        Expression[] quadratic = terms.Quadratic;
        Expression[] logs = [.. terms.Apply(Log, x)];
        Expression[] entropies = [.. logs.Select(log => ((Call)log).Argument * log)];
        Expression[] inverses = [.. terms.Inverses(x, 1, 2)];
        Expression[] waves = [.. terms.Waves(x)];
        Expression[] exponentials = [.. terms.Exponentials(x)];
        yield return [.. quadratic, .. logs, .. entropies];
        yield return [.. quadratic, .. inverses, .. terms.Apply(Sqrt, x), .. terms.Inverses(x, 3, 6, 12)];
        yield return [.. quadratic, .. waves];
        yield return [.. terms.Squares, .. exponentials];
        yield return [.. quadratic, .. logs, .. inverses, .. waves, .. exponentials];
        yield return quadratic.Concat(Products(inverses, Polynomials(x, 2)).Where(term => !Cancels(term)));
    }

    private static bool Cancels(Expression term) =>
        term is Binary { Operator: '/' } quotient
        && quotient.Left.Variables().Intersect(quotient.Right.Variables()).Any();
}
