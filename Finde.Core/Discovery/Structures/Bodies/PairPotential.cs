using Finde.Core.Formulas;
using static Finde.Core.Formulas.ElementaryFunction;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery.Structures.Bodies;

/// <summary>A form that the potential of a pair may have: a sum of terms with free weights.</summary>
/// <param name="Name">Null for a curve fit.</param>
/// <param name="Cost">Its free numbers, and a fraction more for a form that is seldom met.</param>
/// <param name="Terms">In the squared distance, and for a value of the shape.</param>
internal sealed record PairPotential(string? Name, double Cost, Func<Expression, double, Expression[]> Terms)
{
    public const string InverseDistance = "the inverse distance";

    private const double Uncommon = 0.4;
    private const int MaxCurveTerms = 10;

    private static readonly int[] Exponents = [-14, -12, -10, -9, -8, -7, -6, -5, -4, -3, -2, -1, 1, 2, 3, 4, 5, 6];

    /// <summary>Where a number inside its terms is looked for. Null if there is none.</summary>
    public (double Least, double Most)? Shape { get; init; }

    /// <param name="length">A typical distance between near neighbours.</param>
    public static IEnumerable<PairPotential> All(double length)
    {
        (double, double) rates = (0.03 / length, 30 / length);
        (double, double) exponents = (0.2, 20);
        return
        [
            OfPowers(InverseDistance, 0, -1),
            OfPowers("springs of no length", 0, 2),
            new("the logarithm of the distance", 1, (s, _) => [Log.Of(s)]),
            .. Exponents.Except([-1, 2]).Select(n => OfPowers("a power of the distance", Uncommon, n)),
            OfPowers("Lennard-Jones", 0, -12, -6),
            OfPowers("springs", 0, 2, 1),
            OfPowers("anharmonic springs", Uncommon, 2, 4),
            Shaped("the softened inverse distance", 2, (1e-6 * length * length, 10 * length * length), Softened),
            Shaped("Yukawa", 2 + Uncommon, rates, (s, a) => [Decay(Sqrt.Of(s), a) / Sqrt.Of(s)]),
            Shaped("an exponential", 2 + Uncommon, rates, (s, a) => [Decay(Sqrt.Of(s), a)]),
            Shaped("a Gaussian", 2 + Uncommon, (0.01 / length / length, 30 / length / length), (s, a) => [Decay(s, a)]),
            Shaped("a power of the distance", 2 + Uncommon, exponents, (s, n) => [Raised(s, -n)]),
            Shaped("a power of the distance", 2 + Uncommon, exponents, (s, n) => [Raised(s, n)]),
            Shaped("Morse", 3, rates, (s, a) => [Decay(Sqrt.Of(s), 2 * a), Decay(Sqrt.Of(s), a)]),
            .. from first in Exponents
            from second in Exponents
            where first < second
            select OfPowers("two powers of the distance", 1 + Uncommon, first, second),
            Shaped("Buckingham", 3 + Uncommon, rates, (s, a) => [Decay(Sqrt.Of(s), a), Raised(s, -6)]),
            OfPowers("anharmonic springs", Uncommon, 1, 2, 3, 4),
            .. Enumerable.Range(3, MaxCurveTerms - 2).SelectMany(count => Curves(count, length)),
        ];
    }

    /// <summary>Series that suit a potential that fades slowly, one that grows, and one that fades fast.</summary>
    private static PairPotential[] Curves(int count, double length)
    {
        const double Unfamiliar = 2;
        int[] orders = [.. Enumerable.Range(1, count)];
        double rate = Numerics.Rounding.ToDigits(1 / length, 1);
        double Rate(int order) => Numerics.Rounding.ToDigits(order * rate, 3);
        return
        [
            OfPowers(null, Unfamiliar, [.. orders.Select(order => -order)]),
            OfPowers(null, Unfamiliar, orders),
            new(null, count + Unfamiliar, (s, _) => [.. orders.Select(order => Decay(Sqrt.Of(s), Rate(order)))]),
        ];
    }

    private static PairPotential OfPowers(string? name, double rarity, params int[] exponents) =>
        new(name, exponents.Length + rarity, (square, _) => [.. exponents.Select(n => Raised(square, n))]);

    private static PairPotential Shaped(
        string name,
        double cost,
        (double, double) shape,
        Func<Expression, double, Expression[]> terms
    ) => new(name, cost, terms) { Shape = shape };

    private static Expression[] Softened(Expression square, double core) => [Raised(square + new Constant(core), -1)];

    private static Expression Decay(Expression x, double rate) => Exp.Of(-Sums.Of([(x, rate)]));

    /// <summary>A power of the distance, from its square.</summary>
    private static Expression Raised(Expression square, double exponent) =>
        exponent switch
        {
            < 0 => new Constant(1) / Raised(square, -exponent),
            1 => Sqrt.Of(square),
            2 => square,
            _ => new Power(square, exponent / 2),
        };
}
