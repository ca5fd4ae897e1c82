using Finde.Core.Discovery.Judging;
using Finde.Core.Formulas;
using static Finde.Core.Discovery.Structures.Bodies.BodyTerms;

namespace Finde.Core.Discovery.Structures.Bodies;

/// <summary>The laws that need the masses alone: the momenta, and those of the centre of mass.</summary>
/// <param name="weights">Of each body's rate in the momentum.</param>
internal sealed class Momenta(BodyMotion motion, double[] weights)
{
    private readonly Body[] _bodies = motion.Layout.Bodies;

    private IEnumerable<int> Axes => Enumerable.Range(0, motion.Layout.Dimension);

    /// <summary>A shift along one axis and a turn towards another make a shift along that one.</summary>
    /// <param name="angular">From <see cref="Angular"/>.</param>
    public BodyCase[] Linear(BodyCase[] angular)
    {
        BodyCase[] linear = [.. Axes.Select(axis => Total(BodyLaw.Momentum, weights, body => Rate(body, axis)))];
        HashSet<int> implied =
        [
            .. from turn in motion.Layout.Planes.Zip(angular, (plane, moment) => (plane, moment))
            where BodyPolicy.IsLaw(turn.moment)
            where BodyPolicy.IsLaw(linear[turn.plane.First]) || BodyPolicy.IsLaw(linear[turn.plane.Second])
            from axis in new[] { turn.plane.First, turn.plane.Second }
            select axis,
        ];
        return [.. linear.Select((momentum, axis) => momentum with { IsImplied = implied.Contains(axis) })];
    }

    public BodyCase[] Angular() =>
        [.. motion.Layout.Planes.Select(plane => Total(BodyLaw.AngularMomentum, weights, body => Moment(body, plane)))];

    /// <summary>
    /// Where it rests along an axis, that coordinate is a law. Along the others it keeps to a straight line, which is one
    /// law fewer than there are such axes.
    /// </summary>
    /// <param name="linear">From <see cref="Linear"/>.</param>
    public IEnumerable<BodyCase> OfCentre(double[] masses, BodyCase[] linear)
    {
        BodyCase[] centre = [.. Axes.Select(axis => Total(BodyLaw.CentreOfMass, masses, body => Position(body, axis)))];
        bool Rests(int axis) => BodyPolicy.IsLaw(centre[axis]) && BodyPolicy.IsConstant(centre[axis]);
        BodyCase Path(int first, int second)
        {
            Expression forward = centre[first].Formula * linear[second].Formula;
            Expression backward = centre[second].Formula * linear[first].Formula;
            Signal[] parts = [motion.Evaluate(forward), motion.Evaluate(-backward)];

            // A constant momentum keeps the centre on a line, if it moves at all.
            bool moves = !BodyPolicy.IsConstant(centre[first]) || !BodyPolicy.IsConstant(centre[second]);
            return BodyCase.OfSum(BodyLaw.PathOfCentre, forward - backward, parts, motion) with { IsImplied = moves };
        }

        int[] free = [.. Axes.Where(axis => BodyPolicy.IsLaw(linear[axis]))];
        int[] moving =
        [
            .. free.Where(axis => !Rests(axis)).OrderByDescending(axis => motion.Deviation(centre[axis].Signal.Values)),
        ];
        return free.Where(Rests)
            .Select(axis => centre[axis])
            .Concat(moving.Skip(1).Select(axis => Path(Math.Min(axis, moving[0]), Math.Max(axis, moving[0]))));
    }

    private BodyCase Total(BodyLaw law, double[] factors, Func<Body, Expression> term)
    {
        (Expression Term, double Weight)[] terms = [.. _bodies.Select(term).Zip(factors)];
        (Expression sum, double common) = Factored(terms);
        IEnumerable<Signal> parts =
            from weighted in terms
            from part in Sums.Parts(weighted.Term)
            select motion.Evaluate(new Expression.Constant(part.Sign * weighted.Weight / common) * part.Term);
        return BodyCase.OfSum(law, sum, [.. parts], motion);
    }
}
