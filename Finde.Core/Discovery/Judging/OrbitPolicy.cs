using Finde.Core.Discovery.Preparation;
using Finde.Core.Discovery.Structures.Orbits;
using static System.FormattableString;

namespace Finde.Core.Discovery.Judging;

/// <summary>
/// Decides which energies and angular momenta one orbit proves. Any equation of a curve is constant along it, so a
/// formula must explain more bits of the data than it takes to write. Halving a drift explains one bit.
/// </summary>
internal static class OrbitPolicy
{
    /// <summary>A formula that leads by this many bits does so by chance once in 32 times.</summary>
    private const double Margin = 5;

    /// <summary>One more fitted number follows a smooth curve about 2⁶ times as closely.</summary>
    private const double BitsPerNumber = 6;

    /// <summary>In order. Each is given the formula and all of the fitted forms, and gives its objection or null.</summary>
    private static readonly (string Name, Func<FittedForm, FittedForm[], string?> Object)[] Rules =
    [
        ("straight-line", (formula, _) => StraightLine(formula)),
        ("ellipse", (formula, _) => Ellipse(formula)),
        ("other-momentum", OtherMomentum),
        ("other-potential", OtherPotential),
        ("series", Series),
    ];

    public static IEnumerable<string> RuleNames => Rules.Select(rule => rule.Name);

    /// <summary>The bits that it takes to write the formula and what it leaves unexplained, but for a constant.</summary>
    public static double Bits(FittedForm formula) =>
        formula.Form.Bits + BitsPerNumber * formula.Form.Free.Length + Math.Log2(formula.Drift);

    /// <summary>Whether it is constant to within a simulator's error, or the rounding of five digits or more.</summary>
    public static bool IsSteady(FittedForm formula)
    {
        const double Deviations = 2;
        const double OfFiveDigits = 1e-4;
        return formula.Drift <= Math.Clamp(Deviations * formula.Rounding, Observations.SimulatorError, OfFiveDigits);
    }

    /// <summary>Where the speed is constant by itself, as on a circle, a fitted potential is only its rounding.</summary>
    public static bool IsWorthAMention(FittedForm formula) =>
        !formula.Form.IsEnergy || Math.Log2(formula.DriftUnfitted / formula.Drift) >= Margin;

    /// <summary>The first rule that a steady formula breaks, or null if it is a law.</summary>
    public static (string Rule, string Reason)? Judge(FittedForm formula, FittedForm[] all) =>
        Rules.FirstBroken(rule => rule(formula, all));

    /// <summary>Any motion at one frequency keeps a quadratic energy and an angular momentum, a limit cycle too.</summary>
    private static string? Ellipse(FittedForm formula)
    {
        bool explainsMore = Math.Log2(formula.Departure / formula.Drift) >= formula.Form.Bits + Margin;
        return (formula.Form.IsEnergy ? formula.Form.IsHarmonic : !explainsMore)
            ? "The motion fits an ellipse at one frequency, and a limit cycle of that shape would keep this constant too."
            : null;
    }

    /// <summary>An angular momentum of zero says only that two columns stay in proportion.</summary>
    private static string? StraightLine(FittedForm formula) =>
        !formula.Form.IsEnergy && Math.Log2(formula.Level / formula.Drift) < Margin
            ? "It is zero, as it is for any motion along a line through the origin."
            : null;

    /// <summary>Near the pole, sin²θ·φ′ and θ²·φ′ agree. The components of a vector, each of two terms, are no rivals.</summary>
    private static string? OtherMomentum(FittedForm formula, FittedForm[] all)
    {
        static bool IsCurvilinear(FittedForm one) => one is { Form.IsEnergy: false, Parts.Length: 1 };

        return
            IsCurvilinear(formula)
            && Lead(formula, all.Where(other => other != formula && IsCurvilinear(other))) < Margin
            ? "The angular momentum of other coordinates fits nearly as well."
            : null;
    }

    private static double Lead(FittedForm formula, IEnumerable<FittedForm> rivals) =>
        rivals.Select(Bits).Append(double.PositiveInfinity).Min() - Bits(formula);

    /// <summary>Over a short arc, a small swing or a nearly circular orbit, every potential fits.</summary>
    private static string? OtherPotential(FittedForm formula, FittedForm[] all)
    {
        if (!formula.Form.IsEnergy)
        {
            return null;
        }

        // Forms that add a term to it are no other potential.
        IEnumerable<FittedForm> rivals = all.Where(other => other.Form.IsEnergy && !Extends(other, formula));
        double lead = Lead(formula, rivals);
        return lead >= Margin
            ? null
            : Invariant($"Another potential fits nearly as well: this leads by {lead:0.0} bits, and needs {Margin}.");
    }

    /// <summary>
    /// The terms of a series fall off by a constant factor, so its second leaves about the square of the drift that its
    /// first does. A potential that ends with its second term leaves far less.
    /// </summary>
    private static string? Series(FittedForm formula, FittedForm[] all)
    {
        const double MinGainOverSeries = 20;
        return all.Where(other => other.Form.IsEnergy && other.Form.Free.Length < formula.Form.Free.Length)
            .Any(first => Extends(formula, first) && MinGainOverSeries * formula.Drift > first.Drift * first.Drift)
            ? "Its potential fits no better than the first two terms of a longer series would."
            : null;
    }

    private static bool Extends(FittedForm longer, FittedForm shorter) =>
        longer.Form.Fixed.SequenceEqual(shorter.Form.Fixed) && shorter.Form.Free.All(longer.Form.Free.Contains);
}
