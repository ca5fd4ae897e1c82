using Finde.Core.Formulas;
using static Finde.Core.Formulas.ElementaryFunction;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery.Structures.Orbits;

/// <summary>The energies and angular momenta of one body, in Cartesian, polar and spherical coordinates.</summary>
internal static class FamiliarForms
{
    /// <summary>The bits that name a textbook's first examples, and any other form.</summary>
    private const double Common = 2;
    private const double Rare = 4;

    private static readonly Constant One = new(1);

    public static IEnumerable<Form> Of(Coordinates coordinates)
    {
        Expression[] q = [.. coordinates.Positions.Select(column => new Variable(column))];
        Expression[] v = [.. coordinates.Velocities.Select(column => new Variable(column))];
        return q.Length switch
        {
            1 => OnALine(q[0], v[0]),
            2 => [.. Cartesian(q, v), .. Curvilinear(q[0], v[0], v[1]), .. Curvilinear(q[1], v[1], v[0])],
            _ => Cartesian(q, v),
        };
    }

    private static IEnumerable<Form> OnALine(Expression q, Expression v)
    {
        (Expression, double)[] kinetic = [(Square(v), 1)];
        Form Energy(double bits, params Expression[] potential) => new(kinetic, potential, bits);

        return
        [
            Energy(Common, Square(q)) with
            {
                IsHarmonic = true,
            },
            Energy(Common, Square(q), q) with
            {
                IsHarmonic = true,
            },
            Energy(Common, Cos.Of(q)),
            Energy(Common, q),
            Energy(Rare, Cos.Of(new Constant(Math.Round(Math.PI / 180, 12)) * q)),
            Energy(Rare, Sin.Of(q)),
            Energy(Rare, new Power(q, 4)),
            Energy(Rare, One / q),
            Energy(Common, Square(q), new Power(q, 4)),
            Energy(Rare, Square(q), new Power(q, 3)),
            Energy(Rare, Cos.Of(q), q),
            Energy(Rare, Cos.Of(q), Square(Cos.Of(q))),
            Energy(Rare, One / q, One / Square(q)),
            Energy(Rare, One / new Power(q, 6), One / new Power(q, 12)),
        ];
    }

    private static IEnumerable<Form> Cartesian(Expression[] q, Expression[] v)
    {
        for (int second = 1; second < q.Length; second++)
        {
            for (int first = 0; first < second; first++)
            {
                yield return new([(q[first] * v[second], 1), (q[second] * v[first], -1)], [], Common);
            }
        }

        (Expression, double)[] kinetic = [.. v.Select(speed => (Square(speed), 1.0))];
        Expression squared = q.Select(Square).Aggregate((x, y) => x + y);
        foreach (Form central in Central(kinetic, Sqrt.Of(squared), squared))
        {
            yield return central;
        }

        // Uniform gravity, as on a pendulum's bob.
        foreach (Expression height in q)
        {
            yield return new(kinetic, [height], Common);
        }

        // A planet that is flattened about the last axis.
        if (q.Length == 3)
        {
            Expression flattening = (new Constant(3) * Square(q[2]) - squared) / new Power(squared, 2.5);
            yield return new(kinetic, [One / Sqrt.Of(squared), flattening], Rare);
        }
    }

    /// <summary>The coordinate is a radius or a polar angle, and the other one is the angle about the axis.</summary>
    private static IEnumerable<Form> Curvilinear(Expression q, Expression v, Expression spin)
    {
        (Expression, double)[] Kinetic(Expression arm) => [(Square(v), 1), (Square(arm) * Square(spin), 1)];

        return
        [
            new([(Square(q) * spin, 1)], [], Rare),
            .. Central(Kinetic(q), q, Square(q)).Select(form => form with { IsHarmonic = false }),
            new([(Square(Sin.Of(q)) * spin, 1)], [], Rare),
            new(Kinetic(Sin.Of(q)), [Cos.Of(q)], Common),
        ];
    }

    private static Form[] Central((Expression, double)[] kinetic, Expression radius, Expression squared) =>
        [
            new(kinetic, [One / radius], Common),
            new(kinetic, [squared], Common) { IsHarmonic = true },
            new(kinetic, [Log.Of(squared)], Rare),
            new(kinetic, [radius], Rare),
            new(kinetic, [One / squared], Rare),
            new(kinetic, [One / radius, One / squared], Rare),
            new(kinetic, [One / radius, One / new Power(squared, 1.5)], Rare),
            new(kinetic, [squared, radius], Rare),
            new(kinetic, [squared, Square(squared)], Rare),
        ];

    private static Expression Square(Expression x) => new Power(x, 2);
}
