using Finde.Core.Discovery.Families;
using Finde.Core.Formulas;
using static Finde.Core.Discovery.Families.TermBuilder;
using static Finde.Core.Formulas.ElementaryFunction;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery.Balancing;

/// <summary>
/// The terms that balances are summed from. A rate has only sources, each with an input in it, and losses. It lacks the terms
/// by which the state's parts trade with one another, such as x·v, so a sum of the state fits only where those cancel.
/// </summary>
internal sealed class BalanceLibraries(TermBuilder terms)
{
    /// <summary>These bound the time, which is spent on all data that has room for a loss.</summary>
    private const int MaxQuantityTerms = 64;
    private const int MaxTerms = 140;

    /// <summary>Only so small a state has room for rates with two of its columns in a term.</summary>
    private const int SmallState = 4;

    /// <summary>In a wider state, the losses of a total are tried only all together.</summary>
    private const int MaxSingleLosses = 12;

    private static readonly Expression One = new Constant(1);

    private readonly Expression[] _x = terms.Columns;
    private readonly Expression[] _inputs = [.. terms.Data.Inputs.Select(column => new Variable(column))];
    private readonly Expression[] _velocities = [.. terms.Columns.Except(terms.Positions)];

    /// <summary>A force times a velocity, or a flow times a concentration.</summary>
    private Expression[] Work => [.. _inputs.SelectMany(input => _x.Select(column => input * column))];

    public IEnumerable<BalanceTerm[]> All() =>
        from library in Totals().Concat(Moments()).Concat(Energies())
        let rates = library.Rates.Union(terms.Offered).ToArray()
        where rates.Length > 0 && library.Quantities.Length + rates.Length <= MaxTerms
        select (BalanceTerm[])
            [
                .. library.Quantities.Select(term => new BalanceTerm(term, IsRate: false)),
                .. rates.Select(term => new BalanceTerm(term, IsRate: true)),
            ];

    /// <summary>Mass, heat, charge and momentum: sums of the columns, which are fed, and leak or are washed out.</summary>
    private IEnumerable<(Expression[] Quantities, Expression[] Rates)> Totals()
    {
        Expression[] sources = [One, .. Polynomials(_inputs, 2), .. Work];
        Expression[] Leaks(Expression[] columns) =>
            [.. columns, .. Powers(columns, 2), .. terms.Apply(Sqrt, columns), .. Powers(columns, 4)];

        yield return (_x, _inputs);
        yield return (_x, sources);
        yield return (_x, [.. sources, .. _x]);
        foreach (Expression column in _x.Length <= MaxSingleLosses ? _x : [])
        {
            yield return (_x, [.. sources, .. Leaks([column])]);
        }

        // Where all is linear, every sum has some loss for its rate. The plain one is what people keep account of.
        if (_x.Length > 1)
        {
            yield return ([_x.Aggregate((sum, column) => sum + column)], [.. sources, .. Leaks(_x)]);
        }
    }

    /// <summary>Angular momenta, which a force turns, and a drag shrinks in proportion.</summary>
    private IEnumerable<(Expression[] Quantities, Expression[] Rates)> Moments()
    {
        Expression[] moments =
        [
            .. terms.Positions.SelectMany(position => _velocities.Select(velocity => position * velocity)),
        ];
        return terms.Positions.Length > 1 ? [(moments, [.. moments, .. _inputs, .. Work])] : [];
    }

    /// <summary>Any sum that a law could be, under friction and the inputs' work.</summary>
    private IEnumerable<(Expression[] Quantities, Expression[] Rates)> Energies()
    {
        bool isSmall = _x.Length <= SmallState;
        IEnumerable<Expression> slips = Subsets(isSmall ? _x : _velocities, 2)
            .Take(MaxQuantityTerms)
            .Select(pair => pair[1] - pair[0]);
        Expression[] viscous = [.. Powers(_x, 2), .. Powers(slips, 2), .. Work];
        Expression[] speeds = [.. _velocities.Select(Abs.Of), .. _velocities.Length is 2 or 3 ? new[] { Speed() } : []];
        Expression[] levers =
        [
            .. Powers(_x, 2, 3),
            .. Polynomials(_x, 2),
            .. Products(terms.Waves(terms.Positions), _velocities),
        ];
        Expression[] nonlinear =
        [
            .. viscous,
            .. _inputs,
            .. Powers(speeds, 1, 3),
            .. Powers(_x, 4),
            .. isSmall ? Subsets(_x, 2).Select(pair => new Power(pair[0], 2) * new Power(pair[1], 2)) : [],
            .. isSmall ? _inputs.SelectMany(input => levers.Select(lever => input * lever)) : [],
        ];

        IEnumerable<(Expression[], Expression[])> general =
            from library in terms.Libraries.Prepend(terms.Squares)
            where library.Length <= MaxQuantityTerms
            from rates in new[] { viscous, nonlinear }
            select (library, rates);

        // With a product on either side, any loss of a linear system is some quadratic's. Squares alone give its energy.
        return general.Prepend((terms.Squares, [.. Powers(_x, 2), .. Work]));
    }

    private Expression Speed() => Sqrt.Of(Powers(_velocities, 2).Aggregate((sum, square) => sum + square));
}
