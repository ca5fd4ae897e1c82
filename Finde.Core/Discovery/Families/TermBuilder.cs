using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;
using static Finde.Core.Formulas.ElementaryFunction;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery.Families;

/// <summary>What families make their terms from: the data's columns, and the functions that suit their values.</summary>
/// <param name="functions">Those of <see cref="Functions"/> that may be used.</param>
internal sealed class TermBuilder(Observations data, IReadOnlyCollection<string> functions)
{
    /// <summary>A library with more terms is left out, since a fit's time grows with the cube of their number.</summary>
    public const int MaxTerms = 520;

    /// <summary>
    /// A column this many deviations from zero has powers that are all but parallel, so they are taken about a round
    /// number near it.
    /// </summary>
    private const double FarFromZero = 50;

    /// <summary>With more columns than this, those that may be coordinates must show it by having a velocity.</summary>
    public const int MaxUnmarkedCoordinates = 8;

    /// <summary>
    /// Over a smaller deviation, a sine or an exponential is a polynomial to any precision that matters.
    /// </summary>
    private const double MinArgumentDeviation = 0.05;
    private const double MaxExponent = 30;

    private static readonly Expression One = new Constant(1);

    /// <summary>The optional kinds of term.</summary>
    public static IReadOnlyList<string> Functions { get; } = ["sin", "cos", "log", "1/r", "exp", "sqrt"];

    public Observations Data => data;

    /// <summary>The user's own terms.</summary>
    public Expression[] Offered { get; init; } = [];

    /// <summary>Those of them that a law may have, which is all that have no input.</summary>
    public Expression[] Added => field ??= [.. Offered.Where(term => data.InputsIn(term).Length == 0)];

    public Expression[] Columns { get; } =
    [.. Enumerable.Range(0, data.Dimension).Select(column => new Variable(column))];

    /// <inheritdoc cref="TermFamilies.Libraries(TermBuilder)"/>
    public Expression[][] Libraries => field ??= [.. TermFamilies.Libraries(this)];

    public Multipliers Multipliers => field ??= new(data);

    public Expression[] Linear => field ??= [.. Columns.Select((_, column) => Centred(column))];

    /// <summary>The columns and their squares.</summary>
    public Expression[] Squares => field ??= [.. Linear, .. Powers(Linear, 2)];

    /// <summary>With the mixed products, unless they are too many.</summary>
    public Expression[] Quadratic => field ??= data.Dimension <= 16 ? [.. Polynomials(Linear, 2)] : Squares;

    /// <summary>The differences of two coordinates.</summary>
    public Expression[] Differences =>
        field ??= [.. Subsets(Coordinates, 2).Take(MaxTerms).Select(pair => pair[1] - pair[0])];

    /// <summary>
    /// The squared distances from the origin, and between points, in two and in three dimensions. Each list is fitted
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

    public Expression[] Positions => [.. data.Motion.Positions.Select(column => Columns[column])];

    public Expression[] Coordinates =>
        data.Dimension <= MaxUnmarkedCoordinates && 2 * Positions.Length != data.Dimension ? Columns : Positions;

    public static bool IsPositive(Expression argument, SeriesTable series) =>
        Jet.Of(argument, series.Columns).Values.All(value => value > 0);

    public bool Allows(string function) => functions.Contains(function);

    public static IEnumerable<Expression[]> Subsets(Expression[] items, int size) =>
        size == 0
            ?
            [
                [],
            ]
            : items.SelectMany(
                (item, i) => Subsets(items[(i + 1)..], size - 1).Select(rest => (Expression[])[item, .. rest])
            );

    public static IEnumerable<Expression> Powers(IEnumerable<Expression> x, params double[] exponents) =>
        exponents.SelectMany(exponent =>
            x.Select(one => exponent < 0 ? One / Raised(one, -exponent) : Raised(one, exponent))
        );

    private static Expression Raised(Expression x, double exponent) => exponent == 1 ? x : new Power(x, exponent);

    public static IEnumerable<Expression> Polynomials(Expression[] x, int degree) =>
        Enumerable.Range(1, Math.Max(0, degree)).SelectMany(order => Monomials(x, order, 0));

    private static IEnumerable<Expression> Monomials(Expression[] x, int order, int first) =>
        from i in Enumerable.Range(first, x.Length - first)
        from power in Enumerable.Range(1, order).Reverse()
        let factor = Raised(x[i], power)
        from term in power == order ? [factor] : Monomials(x, order - power, i + 1).Select(rest => factor * rest)
        select term;

    /// <summary>Each atom, alone and times each monomial.</summary>
    public static IEnumerable<Expression> Products(IEnumerable<Expression> atoms, IEnumerable<Expression> monomials) =>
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
        double centre = Rounding.ToDigits(Math.Round(data.Mean[column] / unit) * unit, 10);
        Expression shifted = new Binary(centre > 0 ? '-' : '+', Columns[column], new Constant(Math.Abs(centre)));
        return Math.Abs(data.Mean[column]) > FarFromZero * data.Deviation[column] && double.IsFinite(centre)
            ? shifted
            : Columns[column];
    }

    public IEnumerable<Expression> Apply(ElementaryFunction function, IEnumerable<Expression> arguments) =>
        Allows(function.Name) ? arguments.Where(argument => Suits(function, argument)).Select(function.Of) : [];

    private bool Suits(ElementaryFunction function, Expression argument)
    {
        double[] values = Jet.Of(argument, data.Pooled.Columns).Values;
        if (function == Log || function == Sqrt)
        {
            return values.All(value => value > 0);
        }

        // The sine of a length in millimetres changes at random from row to row.
        bool isResolved = values.Zip(values.Skip(1), (before, after) => Math.Abs(after - before)).Median() < 1;
        return values.PopulationStandardDeviation() > MinArgumentDeviation
            && (function == Exp ? values.MaximumAbsolute() < MaxExponent : isResolved);
    }

    public IEnumerable<Expression> Inverses(IEnumerable<Expression> arguments, params double[] exponents) =>
        Allows("1/r")
            ? Powers(
                arguments.Where(x => IsPositive(x, data.Pooled) || IsPositive(-x, data.Pooled)),
                [.. exponents.Select(exponent => -exponent)]
            )
            : [];

    public IEnumerable<Expression> Waves(Expression[] angles) => [.. Apply(Cos, angles), .. Apply(Sin, angles)];

    public IEnumerable<Expression> Exponentials(Expression[] x) => Apply(Exp, x.Concat(x.Select(Opposite)));

    public static Expression Opposite(Expression x) =>
        x is Binary { Operator: '-' } difference ? difference.Right - difference.Left : -x;
}
