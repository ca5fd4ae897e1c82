using Finde.Core.Formulas;
using static Finde.Core.Discovery.Families.TermBuilder;
using static Finde.Core.Formulas.ElementaryFunction;

namespace Finde.Core.Discovery.Families;

/// <summary>Functions of the difference of two coordinates, as in chains of masses.</summary>
internal sealed class DifferenceFunctions : ITermFamily
{
    public IEnumerable<IEnumerable<Expression>> Libraries(TermBuilder terms)
    {
        Expression[] d = terms.Differences;
        Expression[] gaps = [.. d, .. d.Select(Opposite)];
        yield return [.. terms.Squares, .. Powers(d, 2, 3, 4), .. Powers(terms.Coordinates, 3, 4)];
        yield return [.. terms.Quadratic, .. terms.Waves(terms.Coordinates), .. terms.Apply(Cos, d)];
        yield return [.. terms.Squares, .. terms.Exponentials(d)];
        yield return
        [
            .. terms.Quadratic,
            .. terms.Inverses(d, 1, 2),
            .. terms.Apply(Log, gaps),
            .. terms.Inverses(d, 6, 12),
        ];
    }
}
