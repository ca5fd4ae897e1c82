using Finde.Core.Discovery.Observed;
using Finde.Core.Formulas;
using MathNet.Numerics.Statistics;
using static Finde.Core.Formulas.ElementaryFunction;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery.Search;

/// <summary>
/// The families of terms that formulas are summed from. Each is what one kind of law needs: a polynomial, with
/// functions of a column, of a difference of two, or of a distance, alone or times a low monomial.
/// </summary>
/// <param name="functions">Those of <see cref="Functions"/> that may be used.</param>
internal sealed class TermLibrary(Observations data, IReadOnlyCollection<string> functions)
{
    /// <summary>A family with more terms is left out, since the search grows with the cube of their number.</summary>
    public const int MaxTerms = 520;

    /// <summary>
    /// A column this many deviations from zero has powers that are all but parallel, so they are taken about a round
    /// number near it.
    /// </summary>
    private const double FarFromZero = 50;

    /// <summary>With more columns than this, those that may be coordinates must show it by having a velocity.</summary>
    private const int MaxUnmarkedCoordinates = 8;

    /// <summary>
    /// Over a smaller deviation, a sine or an exponential is a polynomial to any precision that matters.
    /// </summary>
    private const double MinArgumentDeviation = 0.05;
    private const double MaxExponent = 30;

    private static readonly Expression One = new Constant(1);

    /// <summary>The optional kinds of term.</summary>
    public static IReadOnlyList<string> Functions { get; } = ["sin", "cos", "log", "1/r", "exp", "sqrt"];

    public Expression[] Columns { get; } =
    [.. Enumerable.Range(0, data.Dimension).Select(column => new Variable(column))];

    public Expression[] Linear => field ??= [.. Columns.Select((_, column) => Centred(column))];

    /// <summary>With the mixed products, unless they are too many.</summary>
    public Expression[] Quadratic =>
        field ??= data.Dimension <= 16 ? [.. Polynomials(Linear, 2)] : [.. Linear, .. Powers(Linear, 2)];

    /// <summary>The differences of two coordinates.</summary>
    public Expression[] Differences =>
        field ??= [.. Subsets(Coordinates, 2).Take(MaxTerms).Select(pair => pair[1] - pair[0])];

    /// <summary>
    /// The squared distances from the origin, and between points, in two and in three dimensions. Each list is searched
    /// apart.
    /// </summary>
    public Expression[][] SquaredDistances =>
        field ??= [
            .. Enumerable
                .Range(2, 2)
                .SelectMany(axes => new[] { Radii(axes), Separations(axes) })
                .Select(distances => distances.Take(MaxTerms + 1).ToArray())
                .Where(distances => distances.Length is > 0 and <= MaxTerms),
        ];

    private Expression[] Positions => [.. data.Motion.Positions.Select(column => Columns[column])];

    private Expression[] Coordinates =>
        data.Dimension <= MaxUnmarkedCoordinates && 2 * Positions.Length != data.Dimension ? Columns : Positions;

    /// <summary>Its share in the length of a formula.</summary>
    public static int Cost(Expression term) => 2 + Weight(term);

    public static bool IsPositive(Expression argument, Panel panel) =>
        Jet.Of(argument, panel.Columns).Values.All(value => value > 0);

    public bool Allows(string function) => functions.Contains(function);

    /// <summary>The families that need no constants inside their terms, and no earlier law.</summary>
    public IEnumerable<Expression[]> Families()
    {
        Expression[] logarithms = [.. Linear, .. Apply(Log, Columns)];
        IEnumerable<IEnumerable<Expression>> families =
            data.Motion.IsOneCurve && !data.Motion.IsRecurrent
                ? [logarithms]
                :
                [
                    logarithms,
                    .. PolynomialFamilies(),
                    .. OfOneColumn(),
                    .. OfDifferences(),
                    .. OfDistances(),
                    .. OfAngles(),
                ];
        return Bounded(families);
    }

    /// <summary>
    /// The higher invariants of an integrable system are polynomials in the state and in the functions that its energy
    /// has. Such a function counts as a square does.
    /// </summary>
    public IEnumerable<Expression[]> Extensions(IEnumerable<Expression> termsOfLaws)
    {
        Expression[] nonlinear = [.. termsOfLaws.Where(term => !term.IsLinear)];
        Expression[] atoms = [.. nonlinear.SelectMany(Factors).Where(factor => !factor.IsPolynomial).Distinct()];
        HashSet<int> used =
        [
            .. nonlinear
                .SelectMany(Factors)
                .Where(factor => factor.IsPolynomial)
                .SelectMany(factor => factor.Variables()),
        ];
        Expression[] bare = [.. used.Order().Select(column => Linear[column])];

        IEnumerable<Expression> UpTo(Expression[] x, int degree) =>
            [
                .. Polynomials(x, degree).Take(MaxTerms + 1),
                .. Products(atoms, Polynomials(x, degree - 2).Take(MaxTerms)),
                .. degree > 3 ? Polynomials(atoms, 2) : [],
            ];

        return atoms.Length == 0 ? [] : Bounded([UpTo(Linear, 3), UpTo(bare, 3), UpTo(bare, 4), UpTo(Linear, 4)]);
    }

    private static IEnumerable<Expression[]> Bounded(IEnumerable<IEnumerable<Expression>> families) =>
        families
            .Select(family => family.Distinct().Take(MaxTerms + 1).ToArray())
            .Where(family => family.Length is > 0 and <= MaxTerms)
            .DistinctBy(family => (family.Length, family.Sum(term => (long)term.GetHashCode())));

    private static int Weight(Expression term) =>
        term switch
        {
            Constant => 0,
            Binary { Operator: '*' or '/' } product => Weight(product.Left) + Weight(product.Right) + 1,
            Binary sum => Weight(sum.Left) + Weight(sum.Right),
            Power power => Weight(power.Base) + (int)Math.Clamp(Math.Abs(power.Exponent) - 1, 1, 4),
            Call call => Weight(call.Argument) + 2,
            _ => 1,
        };

    private static IEnumerable<Expression> Factors(Expression term) =>
        term switch
        {
            Binary { Operator: '*' } product => Factors(product.Left).Concat(Factors(product.Right)),
            Binary { Operator: '/', Left: not Constant } quotient => Factors(quotient.Left)
                .Append(One / quotient.Right),
            _ => [term],
        };

    private static IEnumerable<Expression[]> Subsets(Expression[] items, int size) =>
        size == 0
            ?
            [
                [],
            ]
            : items.SelectMany(
                (item, i) => Subsets(items[(i + 1)..], size - 1).Select(rest => (Expression[])[item, .. rest])
            );

    private static IEnumerable<Expression> Powers(IEnumerable<Expression> x, params double[] exponents) =>
        exponents.SelectMany(exponent =>
            x.Select(one => exponent < 0 ? One / Raised(one, -exponent) : Raised(one, exponent))
        );

    private static Expression Raised(Expression x, double exponent) => exponent == 1 ? x : new Power(x, exponent);

    private static IEnumerable<Expression> Polynomials(Expression[] x, int degree) =>
        Enumerable.Range(1, Math.Max(0, degree)).SelectMany(order => Monomials(x, order, 0));

    private static IEnumerable<Expression> Monomials(Expression[] x, int order, int first) =>
        from i in Enumerable.Range(first, x.Length - first)
        from power in Enumerable.Range(1, order).Reverse()
        let factor = Raised(x[i], power)
        from term in power == order ? [factor] : Monomials(x, order - power, i + 1).Select(rest => factor * rest)
        select term;

    /// <summary>Each atom, alone and times each monomial.</summary>
    private static IEnumerable<Expression> Products(IEnumerable<Expression> atoms, IEnumerable<Expression> monomials) =>
        atoms.SelectMany(atom =>
            monomials
                .Select(monomial =>
                    atom is Binary { Operator: '/', Left: Constant } inverse
                        ? monomial / inverse.Right
                        : monomial * atom
                )
                .Prepend(atom)
        );

    private static Expression SumOfSquares(IEnumerable<Expression> sides) =>
        Powers(sides, 2).Aggregate((sum, square) => sum + square);

    private IEnumerable<Expression> Radii(int axes) => Subsets(Coordinates, axes).Select(SumOfSquares);

    private IEnumerable<Expression> Separations(int axes)
    {
        static bool AreApart(Expression[] sides) =>
            sides.SelectMany(side => side.Variables()).Distinct().Count() == 2 * sides.Length;

        // Beyond two bodies in space, the ways to pair coordinates are too many, and only names can say which share an
        // axis.
        const int MaxDifferences = 28;
        Expression[] sides = Differences.Length <= MaxDifferences ? Differences : [.. Differences.Where(SharesAnAxis)];
        return sides.Length > 2 * MaxDifferences ? [] : Subsets(sides, axes).Where(AreApart).Select(SumOfSquares);
    }

    private bool SharesAnAxis(Expression difference) =>
        difference
            .Variables()
            .Select(column => data.Symbols[data.Order[column]].ToLowerInvariant().FirstOrDefault("xyz".Contains))
            .Distinct()
            .Count() == 1;

    private Expression Centred(int column)
    {
        double unit = Math.Pow(10, Math.Ceiling(Math.Log10(data.Deviation[column])));
        double centre = FormulaWriter.Round(Math.Round(data.Mean[column] / unit) * unit, 10);
        Expression shifted = new Binary(centre > 0 ? '-' : '+', Columns[column], new Constant(Math.Abs(centre)));
        return Math.Abs(data.Mean[column]) > FarFromZero * data.Deviation[column] && double.IsFinite(centre)
            ? shifted
            : Columns[column];
    }

    private IEnumerable<Expression> Apply(ElementaryFunction function, IEnumerable<Expression> arguments) =>
        Allows(function.Name) ? arguments.Where(argument => Suits(function, argument)).Select(function.Of) : [];

    private bool Suits(ElementaryFunction function, Expression argument)
    {
        double[] values = Jet.Of(argument, data.Judged.Columns).Values;
        if (function == Log || function == Sqrt)
        {
            return values.All(value => value > 0);
        }

        // The sine of a length in millimetres changes at random from row to row.
        bool isResolved = values.Zip(values.Skip(1), (before, after) => Math.Abs(after - before)).Median() < 1;
        return values.PopulationStandardDeviation() > MinArgumentDeviation
            && (function == Exp ? values.MaximumAbsolute() < MaxExponent : isResolved);
    }

    private IEnumerable<Expression> Inverses(IEnumerable<Expression> arguments, params double[] exponents) =>
        Allows("1/r")
            ? Powers(
                arguments.Where(x => IsPositive(x, data.Judged) || IsPositive(-x, data.Judged)),
                [.. exponents.Select(exponent => -exponent)]
            )
            : [];

    private IEnumerable<Expression> Waves(Expression[] angles) => [.. Apply(Cos, angles), .. Apply(Sin, angles)];

    private IEnumerable<Expression> Exponentials(Expression[] x) => Apply(Exp, x.Concat(x.Select(Opposite)));

    private static Expression Opposite(Expression x) =>
        x is Binary { Operator: '-' } difference ? difference.Right - difference.Left : -x;

    private IEnumerable<IEnumerable<Expression>> PolynomialFamilies()
    {
        const int MaxColumnsOfDegreeSix = 3;
        yield return
        [
            .. Linear,
            .. Powers(Linear, 2),
            .. Powers(Subsets(Columns, 2).Take(MaxTerms).Select(pair => pair[1] - pair[0]), 2),
        ];
        yield return [.. Linear, .. Powers(Linear, 2, 3, 4)];
        yield return [.. Quadratic, .. Powers(Linear, 3, 4, 5, 6)];
        foreach (int degree in data.Dimension <= MaxColumnsOfDegreeSix ? [2, 3, 4, 6] : new[] { 2, 3, 4 })
        {
            yield return Polynomials(Linear, degree);
        }

        yield return Quadratic.Concat(Polynomials([.. data.Motion.Positions.Select(column => Linear[column])], 4));
    }

    private IEnumerable<IEnumerable<Expression>> OfOneColumn()
    {
        Expression[] logs = [.. Apply(Log, Columns)];
        Expression[] entropies = [.. logs.Select(log => ((Call)log).Argument * log)];
        Expression[] inverses = [.. Inverses(Columns, 1, 2)];
        Expression[] squares = [.. Linear, .. Powers(Linear, 2)];
        yield return [.. Quadratic, .. logs, .. entropies];
        yield return [.. Quadratic, .. inverses, .. Apply(Sqrt, Columns), .. Inverses(Columns, 3, 6, 12)];
        yield return [.. Quadratic, .. Waves(Columns)];
        yield return [.. squares, .. Exponentials(Columns)];
        yield return [.. Quadratic, .. logs, .. inverses, .. Waves(Columns), .. Exponentials(Columns)];
        yield return Quadratic.Concat(Products(inverses, Polynomials(Columns, 2)).Where(term => !Cancels(term)));
    }

    private static bool Cancels(Expression term) =>
        term is Binary { Operator: '/' } quotient
        && quotient.Left.Variables().Intersect(quotient.Right.Variables()).Any();

    private IEnumerable<IEnumerable<Expression>> OfDifferences()
    {
        Expression[] d = Differences;
        Expression[] squares = [.. Linear, .. Powers(Linear, 2)];
        Expression[] gaps = [.. d.Concat(d.Select(Opposite))];
        yield return [.. squares, .. Powers(d, 2, 3, 4), .. Powers(Coordinates, 3, 4)];
        yield return [.. Quadratic, .. Waves(Coordinates), .. Apply(Cos, d)];
        yield return [.. squares, .. Exponentials(d)];
        yield return [.. Quadratic, .. Inverses(d, 1, 2), .. Apply(Log, gaps), .. Inverses(d, 6, 12)];
    }

    private IEnumerable<IEnumerable<Expression>> OfDistances()
    {
        Expression[] squares = [.. Linear, .. Powers(Linear, 2)];
        foreach (Expression[] squared in SquaredDistances)
        {
            Expression[] distances = [.. squared.Select(Sqrt.Of)];
            Expression[] coulomb = [.. Inverses(distances, 1)];
            yield return [.. squared];
            yield return [.. squares, .. coulomb];
            yield return
            [
                .. Quadratic,
                .. coulomb,
                .. Inverses(squared, 1),
                .. Allows("sqrt") ? distances : [],
                .. Apply(Log, squared),
            ];
            yield return [.. squares, .. Inverses(squared, 3, 6)];
        }
    }

    /// <summary>
    /// In angles, kinetic energy is quadratic in the rates, with sines and cosines for its coefficients.
    /// </summary>
    private IEnumerable<IEnumerable<Expression>> OfAngles()
    {
        const int MaxColumnsOfDegreeFour = 4;
        IEnumerable<Expression> polynomial =
            data.Dimension <= MaxColumnsOfDegreeFour ? Polynomials(Linear, 4) : Quadratic;
        IEnumerable<Expression[]> choices =
        [
            Positions,
            .. data.Dimension <= MaxUnmarkedCoordinates ? Columns.Select(column => new[] { column }) : [],
        ];
        foreach (Expression[] angles in choices.Where(angles => Waves(angles).Any()))
        {
            Expression[] rest = [.. Linear.Where((_, column) => !angles.Contains(Columns[column]))];
            Expression[] sines = [.. Apply(Sin, angles)];
            Expression[] between = [.. Subsets(angles, 2).Select(pair => pair[1] - pair[0])];
            Expression[] factors =
            [
                .. Waves(angles),
                .. Apply(Cos, between),
                .. Powers(sines, 2),
                .. Inverses(sines, 2),
            ];
            Expression[] sums = [.. Apply(Cos, Subsets(angles, 2).Select(pair => pair[0] + pair[1]))];
            yield return
            [
                .. Polynomials(rest, 2),
                .. Products(factors, Polynomials(rest, 2)),
                .. sums,
                .. angles.Length == 1 ? polynomial : [],
            ];
        }
    }
}
