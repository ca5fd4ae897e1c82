using Finde.Core.Formulas;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery.Structures.Bodies;

/// <summary>The pieces from which the laws of bodies are written.</summary>
internal static class BodyTerms
{
    public static Expression Position(Body body, int axis) => new Variable(body.Position[axis]);

    public static Expression Rate(Body body, int axis) => new Variable(body.Rate[axis]);

    /// <summary>x·vy − y·vx in that plane.</summary>
    public static Expression Moment(Body body, (int First, int Second) plane) =>
        Position(body, plane.First) * Rate(body, plane.Second) - Position(body, plane.Second) * Rate(body, plane.First);

    public static Expression Square(IEnumerable<Expression> vector) =>
        vector.Select(Expression (part) => new Power(part, 2)).Aggregate((x, y) => x + y);

    public static Expression Square(int[] columns) => Square(columns.Select(column => new Variable(column)));

    public static Expression[] Separation(Body first, Body second) =>
        [.. first.Position.Select((_, axis) => Position(first, axis) - Position(second, axis))];

    /// <summary>Σ weight·term without the terms of no weight, and with a weight that all share taken out.</summary>
    public static (Expression Sum, double Factor) Factored(IEnumerable<(Expression Term, double Weight)> parts)
    {
        (Expression Term, double Weight)[] kept = [.. parts.Where(part => part.Weight != 0)];
        double factor = kept.DistinctBy(part => part.Weight).ToArray() is [var only] ? only.Weight : 1;
        return (Balanced([.. kept.Select(part => Sums.Of([(part.Term, part.Weight / factor)]))]), factor);
    }

    /// <summary>A sum as a shallow tree, since thousands of pairs in a chain would overflow the stack.</summary>
    private static Expression Balanced(ReadOnlySpan<Expression> terms) =>
        terms switch
        {
            [] => new Constant(0),
            [var only] => only,
            _ => Balanced(terms[..(terms.Length / 2)]) + Balanced(terms[(terms.Length / 2)..]),
        };
}
