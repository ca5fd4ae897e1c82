using Finde.Core.Formulas;
using static Finde.Core.Formulas.ElementaryFunction;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery.Families;

/// <summary>Functions with a parameter inside, which no weight in front can stand for: a bond's range, or a rest mass.</summary>
internal sealed class InnerParameters : ITermFamily
{
    /// <summary>Each pair of a parameter and a column gives several terms.</summary>
    private const int MaxPairs = 24;

    public IEnumerable<IEnumerable<Expression>> Libraries(TermBuilder terms)
    {
        Expression[] x = terms.Columns;
        int[] parameters = x.Length * terms.Data.Parameters.Length <= MaxPairs ? terms.Data.Parameters : [];
        foreach (Expression p in parameters.Select(column => new Variable(column)))
        {
            Expression[] scaled = [.. x.Select(column => p * column)];
            Expression[] squares = [.. x.Select(column => new Power(p, 2) + new Power(column, 2))];
            Expression[] roots = [.. terms.Apply(Sqrt, squares)];
            Expression[] doubled = [.. scaled.Select(argument => new Constant(2) * argument)];
            yield return [.. terms.Squares, .. terms.Exponentials([.. scaled, .. doubled])];
            yield return [.. terms.Squares, .. terms.Waves(scaled)];
            yield return
            [
                .. terms.Squares,
                .. roots,
                .. terms.Inverses(roots, 1),
                .. terms.Apply(Log, x.Select(column => p + column)),
            ];
        }
    }
}
