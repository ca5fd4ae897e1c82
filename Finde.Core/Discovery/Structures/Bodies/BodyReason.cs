using Finde.Core.Discovery.Judging;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using static System.FormattableString;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery.Structures.Bodies;

/// <summary>Says in words what the bodies were found to be, and what would show more.</summary>
internal sealed class BodyReason(BodyFindings findings)
{
    private const int MaxListed = 16;

    private readonly BodyLayout _layout = findings.Motion.Layout;

    public string Write() =>
        string.Join(' ', new[] { Reading(), Laws(), Masses(), Potential(), RigidBodies(), Missing() }.OfType<string>());

    private static string Listed(string[] items) =>
        string.Join(", ", items.Take(MaxListed))
        + (items.Length > MaxListed ? Invariant($", and {items.Length - MaxListed} more") : "");

    private static string Title(BodyLaw law) =>
        law switch
        {
            BodyLaw.Momentum => "momentum",
            BodyLaw.AngularMomentum => "angular momentum",
            BodyLaw.Energy => "energy",
            BodyLaw.CentreOfMass => "the centre of mass",
            BodyLaw.PathOfCentre => "the straight path of the centre of mass",
            _ => "fixed distances",
        };

    private string Reading()
    {
        string rates =
            !_layout.HasRates ? "positions alone"
            : _layout.HasMomenta ? "momenta"
            : "velocities";
        string axes = string.Join(", ", _layout.Axes.ToCharArray());
        return Invariant($"The columns were taken for {_layout.Bodies.Length} bodies in {axes}, with {rates}.");
    }

    private string Laws()
    {
        string[] kinds =
        [
            .. findings
                .Laws.CountBy(law => law.Law)
                .Select(kind => Title(kind.Key) + (kind.Value > 1 ? Invariant($" ({kind.Value})") : "")),
        ];
        return kinds.Length > 0
            ? $"The laws are, in order: {Listed(kinds)}."
            : "No law of bodies was shown. With --bodies none, other formulas are looked for.";
    }

    private string? Masses()
    {
        const int Digits = 6;
        if (findings.Masses is not { } masses)
        {
            return null;
        }

        (string Name, double Mass)[] each = [.. _layout.Bodies.Select(body => body.Name).Zip(masses)];
        (string Name, double Mass)[] kinds = [.. _layout.Bodies.Select(body => body.Kind).Zip(masses).Distinct()];
        IEnumerable<string> listed = (
            kinds.DistinctBy(kind => kind.Name).Count() == kinds.Length ? kinds : each
        ).Select(body => $"m({body.Name}) = {Format(Rounding.ToDigits(body.Mass, Digits))}");
        return masses.Distinct().Count() == 1
            ? "The masses are equal."
            : $"Up to one factor, the masses are {Listed([.. listed])}.";
    }

    private string? Potential()
    {
        if (findings.Energy is not { } energy)
        {
            return null;
        }

        bool massesDiffer = findings.Masses?.Distinct().Count() > 1;
        bool isGravity = energy.Fit.Coupling.FollowsMasses && energy.PairWeights[0] < 0;
        string name = energy.Potential.Name switch
        {
            null => "a curve fit, which holds only over the distances in the data",
            PairPotential.InverseDistance => isGravity ? "gravity" : "Coulomb's",
            var other => other,
        };
        string where =
            massesDiffer || !energy.Fit.Coupling.FollowsMasses ? energy.Fit.Coupling.Words : "between all pairs";
        bool isSure =
            energy.Potential.Name is null || BodyPolicy.IsExact(findings.Laws.First(law => law.Law == BodyLaw.Energy));
        string outside = energy.Field.Name is { } field ? $" The bodies also feel {field}." : "";
        return $"The potential {where} {(isSure ? "is" : "is best fitted by")} {name}: {InDistance(energy)}.{outside}";
    }

    /// <summary>The potential of a pair of unit weight, in their distance r.</summary>
    private static string InDistance(Energy energy)
    {
        Expression r = new Variable(0);
        Expression Plain(Expression term) =>
            term switch
            {
                Call { Argument: Power } root when root.Function == ElementaryFunction.Sqrt => r,
                Power { Base: Power } power => new Power(r, 2 * power.Exponent),
                Binary node => new Binary(node.Operator, Plain(node.Left), Plain(node.Right)),
                Call call => call.Function.Of(Plain(call.Argument)),
                _ => term,
            };

        return Sums.Of(energy.Potential.Terms(new Power(r, 2), energy.Shape).Select(Plain).Zip(energy.PairWeights))
            .Print(["r"]);
    }

    private string? RigidBodies()
    {
        string[] groups =
        [
            .. findings.RigidBodies.Select(group =>
                $"[{Listed([.. group.Select(body => _layout.Bodies[body].Name)])}]"
            ),
        ];
        return groups.Length > 0 ? $"These move as rigid bodies: {Listed(groups)}." : null;
    }

    private string? Missing() =>
        findings.Energy is not null || findings.RigidBodies.Count > 0 ? null
        : !_layout.HasRates ? "Momentum and energy need velocities, which --velocities estimates."
        : _layout.Bodies.Length > EnergySearch.MaxBodies
            ? Invariant($"The energy is looked for among at most {EnergySearch.MaxBodies} bodies.")
        : "No energy with one potential for all pairs was shown. Friction, a thermostat, a periodic box or pairs of several kinds would hide it.";
}
