using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;

namespace Finde.Core.Discovery.Families;

/// <summary>The monomials in the parameters that may multiply a term.</summary>
internal sealed class Multipliers
{
    /// <summary>This bounds the time that it takes to explain one weight.</summary>
    private const int MaxMonomials = 2500;

    /// <summary>A library that is multiplied out stays below this, since there are several for each plain one.</summary>
    private const int MaxProducts = 120;

    private static readonly double[] Exponents = [1, -1, 2, -2, 0.5, -0.5, 3, -3, 4];

    private readonly Observations _data;
    private readonly SeriesTable _series;

    public Multipliers(Observations data)
    {
        (_data, _series) = (data, data.Pooled);
        One = Monomial.One([.. data.Parameters.Where(column => _series.Settings([column]).Length > 1)]);
    }

    public Monomial One { get; }

    /// <summary>Whether any parameter differs between the series.</summary>
    public bool Exist => One.Columns.Length > 0;

    /// <summary>The simplest monomials, with 1 first.</summary>
    public Monomial[] All => field ??= Simplest();

    private IEnumerable<int> Indices => Enumerable.Range(0, One.Columns.Length);

    /// <summary>
    /// The terms times each of a few small sets of monomials. A law may be multiplied by any function of the parameters, so
    /// most laws have a form with only these.
    /// </summary>
    public IEnumerable<(Monomial Multiplier, T Term)[]> Products<T>(T[] terms)
    {
        Monomial[] factors = Powers(One, 1);
        Monomial[] divisors = Powers(One, -1);
        Monomial[] products = [.. factors.SelectMany((factor, index) => Powers(factor, 1).Skip(index))];
        Monomial[][] sets =
        [
            factors,
            divisors,
            [.. factors, .. divisors],
            [.. factors, .. Powers(One, 2)],
            [.. factors, .. products],
        ];
        return from set in sets.DistinctBy(set => string.Join(' ', set.SelectMany(monomial => monomial.Exponents)))
            where set.Length > 0 && (1 + set.Length) * terms.Length <= MaxProducts
            select set.Prepend(One).SelectMany(monomial => terms.Select(term => (monomial, term))).ToArray();
    }

    /// <inheritdoc cref="Products{T}"/>
    public IEnumerable<Expression[]> Libraries(Expression[] terms) =>
        Products(terms).Select(library => Array.ConvertAll(library, product => product.Multiplier.Times(product.Term)));

    /// <summary>The terms, and each times each parameter. Nothing if those are more than a quick fit can take.</summary>
    public IEnumerable<Expression[]> SmallLibrary(Expression[] terms) =>
        Libraries(terms).Take(1).Where(library => library.Length <= MaxProducts / 2);

    /// <summary>
    /// The monomial by which to multiply a whole law, whose terms have these, so that each parameter stands in the fewest
    /// terms, and seldom below a line.
    /// </summary>
    public Monomial Simplifying(IReadOnlyList<Monomial> monomials)
    {
        // Each place where a parameter stands counts as one, and its exponent only breaks ties.
        const double ExponentShare = 0.1;
        const double BelowALine = 0.5;
        static double Length(double exponent) =>
            exponent == 0 ? 0 : 1 + ExponentShare * Monomial.CostOf(exponent) + (exponent < 0 ? BelowALine : 0);

        // Terms that share a monomial are written in one bracket.
        Monomial[] distinct = [.. monomials.DistinctBy(monomial => string.Join(' ', monomial.Exponents))];
        double Shift(int index)
        {
            double[] exponents = [.. distinct.Select(monomial => monomial.Exponents[index])];
            return exponents
                .Select(exponent => -exponent)
                .Where(shift => Array.TrueForAll(exponents, exponent => Allows(index, exponent + shift)))
                .Prepend(0)
                .MinBy(shift => exponents.Sum(exponent => Length(exponent + shift)));
        }

        return One with
        {
            Exponents = [.. Indices.Select(Shift)],
        };
    }

    /// <summary>The terms of a law in its simplest form. Null if it has that already, or some multiplier is no monomial.</summary>
    public Expression[]? Simplified(Expression[] terms)
    {
        Monomial[] monomials = [.. terms.Select(term => MultiplierOf(term)).OfType<Monomial>()];
        return monomials.Length == terms.Length && Simplifying(monomials) is { IsOne: false } common
            ? [.. terms.Zip(monomials, (term, monomial) => monomial.Times(common).Times(_data.Bare(term)))]
            : null;
    }

    private Monomial? MultiplierOf(Expression term)
    {
        Monomial? product = One;
        for (; term != _data.Bare(term) && term is Expression.Binary node; term = node.Right)
        {
            foreach (Expression factor in Sums.Operands(node.Left, '*'))
            {
                (Expression parameter, double exponent) = factor is Expression.Power power
                    ? (power.Base, power.Exponent)
                    : (factor, 1);
                int index = parameter is Expression.Variable variable ? Array.IndexOf(One.Columns, variable.Index) : -1;
                product = index < 0 ? null : product?.Times(index, exponent);
            }
        }

        return product;
    }

    /// <summary>A divisor must keep clear of zero, and a root needs a positive number.</summary>
    private bool Allows(int index, double exponent)
    {
        double[] values = [.. _series.Series.Select(series => series[0][One.Columns[index]])];
        return double.IsInteger(exponent) ? exponent >= 0 || values.Min() > 0 || values.Max() < 0 : values.Min() > 0;
    }

    private Monomial[] Powers(Monomial monomial, double exponent) =>
        [.. Indices.Where(index => Allows(index, exponent)).Select(index => monomial.Times(index, exponent))];

    private Monomial[] Simplest()
    {
        Monomial[] simplest = [One];
        foreach (int index in Indices)
        {
            double[] allowed = [.. Exponents.Where(exponent => Allows(index, exponent))];
            IEnumerable<Monomial> further = simplest.SelectMany(monomial =>
                allowed.Select(exponent => monomial.Times(index, exponent))
            );
            simplest = [.. simplest.Concat(further).OrderBy(monomial => monomial.Cost).Take(MaxMonomials)];
        }

        return simplest;
    }
}
