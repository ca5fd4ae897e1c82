using Finde.Core.Formulas;

namespace Finde.Core.Discovery.Structures.Bodies;

internal enum BodyLaw
{
    Momentum,
    AngularMomentum,
    Energy,
    CentreOfMass,

    /// <summary>The angular momentum of the centre of mass, which says that it keeps to a straight line.</summary>
    PathOfCentre,
    Distance,
}

/// <summary>A quantity that bodies may conserve, with all that the policy asks about it.</summary>
internal sealed record BodyCase(BodyLaw Law, Expression Formula, Signal Signal, Steadiness Measured)
{
    /// <summary>The numbers that were fitted to this quantity alone.</summary>
    public int Numbers { get; init; }

    /// <summary>How often its largest part rises or falls, in all series together.</summary>
    public int Swings { get; init; }

    /// <summary>Whether its potential is a series of terms that can follow any curve.</summary>
    public bool IsCurveFit { get; init; }

    /// <summary>Whether it comes from one or two series, which cannot show that it holds from other starts.</summary>
    public bool IsFromFewStarts { get; init; }

    /// <summary>How many times less steady it is with the next best masses.</summary>
    public double MassGap { get; init; } = double.PositiveInfinity;

    /// <summary>Whether the symmetries behind other laws imply it, so that it only needs not to be refuted.</summary>
    public bool IsImplied { get; init; }

    public Link? Link { get; init; }

    /// <summary>The sum of some parts, measured against how far they move.</summary>
    public static BodyCase OfSum(BodyLaw law, Expression formula, Signal[] parts, BodyMotion motion)
    {
        double[] travels = [.. parts.Select(part => motion.Deviation(part.Values))];
        Signal sum = Signal.Sum(parts.Select(part => (part, 1.0)), motion.Rows);
        return new(law, formula, sum, Steadiness.Of(sum, [.. parts.Select(part => part.Values)], motion))
        {
            Swings = motion.Swings(parts[travels.Index().MaxBy(travel => travel.Item).Index].Values),
        };
    }
}

/// <summary>The line from one body to another, or to a fixed point.</summary>
/// <param name="Second">Null for a fixed point.</param>
/// <param name="Stretch">The deviation of its length, as a share of that length.</param>
/// <param name="SpeedVariation">The deviation of the speed at which it turns, as a share of that speed.</param>
internal sealed record Link(int First, int? Second, double Stretch, double SpeedVariation)
{
    /// <summary>Whether both of its ends keep their distance to some third body as well.</summary>
    public bool IsBraced { get; init; }

    /// <summary>How many times further the typical pair's distance strays.</summary>
    public double Contrast { get; init; }

    /// <summary>Its length's deviation, as a share of how far its end's path bends from a straight line.</summary>
    public double Flatness { get; init; }
}
