using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Fitting;

/// <summary>
/// Tries every way to give each of a few terms one simple monomial. Terms that hold two laws, as a rigid body's three squares
/// do, have no weights of their own at a setting, and only the right monomials single one law out.
/// </summary>
internal sealed class MultiplierEnumeration
{
    public const int MaxTerms = 4;

    /// <summary>This bounds the time.</summary>
    private const int MaxAssignments = 40_000;

    /// <summary>Sums weigh the columns' noise differently, so a true law may leave this many times the least residual.</summary>
    private const double AsGood = 6;

    /// <summary>Noise biases a regression, so the true weights may leave this many times the residual of the fitted ones.</summary>
    private const double RoundingAllowance = 1.5;

    private readonly int _terms;

    /// <summary>How many monomials each term may have.</summary>
    private readonly int _choices;

    private readonly double[] _costs;

    /// <summary>Of every term times every monomial, over all settings. Both factors have a unit length.</summary>
    private readonly SymmetricMatrix _gram;

    /// <summary>What each of those products was divided by.</summary>
    private readonly double[] _lengths;

    /// <param name="values">Of the monomials, [monomial][setting], the simplest first.</param>
    /// <param name="costs">Of the monomials.</param>
    /// <param name="lengths">What each term was divided by.</param>
    public MultiplierEnumeration(double[][] values, double[] costs, SettingGram[] settings, double[] lengths)
    {
        (_terms, _costs) = (lengths.Length, costs);
        _choices = Math.Min(values.Length, (int)Math.Pow(MaxAssignments, 1.0 / _terms));
        double[][] monomials = values[.._choices];
        _gram = Products(settings, [.. monomials.Select(Unit)]);
        _lengths = [.. lengths.SelectMany(length => monomials.Select(monomial => length * Spans.Norm(monomial)))];
    }

    /// <summary>
    /// Every term's monomial, for each of the assignments that fit best. Over narrow ranges thousands fit within the noise,
    /// so the simplest come first, and one that needs fitted numbers is less simple.
    /// </summary>
    /// <param name="tolerance">The share of a term that a sum may leave, where there is no noise.</param>
    public IEnumerable<int[]> Run(double tolerance)
    {
        double floor = tolerance * tolerance;
        var fitted = (
            from number in Enumerable.Range(0, (int)Math.Pow(_choices, _terms))
            let monomials = Assignment(number)
            let fit = AnchoredFit.Of(_gram, [.. monomials.Select((monomial, term) => term * _choices + monomial)])
            where fit is not null
            select (Monomials: monomials, Fit: fit, Residual: fit.Residual / Size(fit) + floor)
        ).ToArray();
        double limit = AsGood * fitted.Select(one => one.Residual).DefaultIfEmpty().Min();
        return from one in fitted
            where one.Residual <= limit
            let isPlain = PlainResidual(one.Fit) <= RoundingAllowance * one.Residual
            orderby one.Monomials.Sum(monomial => _costs[monomial]) + (isPlain ? 0 : WeightFit.NumberCost)
            select one.Monomials;
    }

    private static double[] Unit(double[] monomial)
    {
        double length = Spans.Norm(monomial);
        return Array.ConvertAll(monomial, value => value / length);
    }

    /// <summary>The digits of a number, in the base of the choices.</summary>
    private int[] Assignment(int number) =>
        [.. Enumerable.Range(0, _terms).Select(term => number / (int)Math.Pow(_choices, term) % _choices)];

    /// <summary>The squares of a sum's terms, taken apart.</summary>
    private double Size(AnchoredFit fit) =>
        fit.Terms.Zip(fit.Weights, (product, weight) => weight * weight * _gram[product][product]).Sum();

    /// <summary>The share that is left if each weight, as it would be written, is a half, one or two.</summary>
    private double PlainResidual(AnchoredFit fit)
    {
        double Plain(int product, double weight)
        {
            double unit = _lengths[product] / _lengths[fit.Terms[0]];
            double doublings = Math.Clamp(Math.Round(Math.Log2(Math.Abs(weight) / unit)), -1, 1);
            return Math.CopySign(unit * Math.Pow(2, doublings), weight);
        }

        return _gram.Quadratic(fit.Terms, [.. fit.Terms.Zip(fit.Weights, Plain)]) / Size(fit);
    }

    private SymmetricMatrix Products(SettingGram[] settings, double[][] monomials)
    {
        var gram = new SymmetricMatrix(_terms * _choices);
        for (int i = 0; i < gram.Size; i++)
        {
            for (int j = 0; j < gram.Size; j++)
            {
                for (int setting = 0; setting < settings.Length; setting++)
                {
                    double multipliers = monomials[i % _choices][setting] * monomials[j % _choices][setting];
                    gram[i][j] += multipliers * settings[setting].Gram[i / _choices][j / _choices];
                }
            }
        }

        return gram;
    }
}
