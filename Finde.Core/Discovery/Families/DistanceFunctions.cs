using Finde.Core.Formulas;
using static Finde.Core.Formulas.ElementaryFunction;

namespace Finde.Core.Discovery.Families;

/// <summary>Functions of distances: rods, gravity, vortices and Lennard-Jones.</summary>
internal sealed class DistanceFunctions : ITermFamily
{
    public IEnumerable<IEnumerable<Expression>> Libraries(TermBuilder terms)
    {
        foreach (Expression[] squared in terms.SquaredDistances)
        {
            Expression[] distances = [.. squared.Select(Sqrt.Of)];
            Expression[] coulomb = [.. terms.Inverses(distances, 1)];
            yield return squared;
            yield return [.. terms.Squares, .. coulomb];
            yield return
            [
                .. terms.Quadratic,
                .. coulomb,
                .. terms.Inverses(squared, 1),
                .. terms.Allows("sqrt") ? distances : [],
                .. terms.Apply(Log, squared),
            ];
            yield return [.. terms.Squares, .. terms.Inverses(squared, 3, 6)];
        }
    }
}
