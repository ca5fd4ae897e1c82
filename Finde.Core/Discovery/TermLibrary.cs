using Finde.Core.Formulas;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Discovery;

/// <summary>
/// The terms that formulas are summed from, in rounds from the simplest. Each round is a few sets of terms, searched
/// apart and compared.
/// </summary>
internal static class TermLibrary
{
    /// <summary>A set with more terms is left out: the search grows with the cube of their number.</summary>
    private const int MaxTerms = 260;

    /// <summary>The optional kinds of term.</summary>
    public static IReadOnlyList<string> Functions { get; } = ["sin", "cos", "log", "1/r"];

    public static IEnumerable<Expression[][]> Rounds(
        double[] mean,
        double[] deviation,
        IReadOnlyCollection<string> functions
    )
    {
        Expression[] x = [.. mean.Select((centre, i) => Centred(i, centre, deviation[i]))];
        IEnumerable<Expression> UpTo(int degree) =>
            Enumerable.Range(1, degree).SelectMany(order => Monomials(x, order, 0));
        (int I, int J)[] pairs =
            x.Length > 16
                ? []
                : [.. Enumerable.Range(0, x.Length).SelectMany(j => Enumerable.Range(0, j).Select(i => (i, j)))];

        // Distances between points, whose coordinates stand side by side in twos or threes.
        Expression[] gaps =
        [
            .. pairs
                .Where(pair => pair.J - pair.I is 2 or 3 || x.Length <= 4)
                .Select(pair => new Power(new Variable(pair.J) - new Variable(pair.I), 2)),
        ];
        Expression[] further = [.. Further(x.Length, pairs, functions)];
        IEnumerable<Expression> squares = x.Concat(x.Select(one => new Power(one, 2)));
        IEnumerable<Expression>[][] rounds =
        [
            [squares, squares.Concat(gaps), UpTo(2)],
            [x.Concat(further), UpTo(2).Concat(gaps).Concat(further), UpTo(3)],
            [UpTo(3).Concat(further), UpTo(4)],
        ];
        return rounds
            .Select(round =>
                round.Select(set => set.Take(MaxTerms + 1).ToArray()).Where(set => set.Length <= MaxTerms).ToArray()
            )
            .Prepend([x]);
    }

    /// <summary>
    /// The powers of a column that lies far from zero are all but parallel, so they are taken about a round number near
    /// it.
    /// </summary>
    private static Expression Centred(int index, double mean, double deviation)
    {
        double unit = Math.Pow(10, Math.Ceiling(Math.Log10(deviation)));
        double centre = FormulaWriter.Round(Math.Round(mean / unit) * unit, 10);
        Expression shifted = new Binary(centre > 0 ? '-' : '+', new Variable(index), new Constant(Math.Abs(centre)));
        return Math.Abs(mean) > 50 * deviation && double.IsFinite(centre) ? shifted : new Variable(index);
    }

    private static IEnumerable<Expression> Monomials(Expression[] x, int order, int first) =>
        from i in Enumerable.Range(first, x.Length - first)
        from power in Enumerable.Range(1, order).Reverse()
        let factor = power == 1 ? x[i] : new Power(x[i], power)
        from term in power == order ? [factor] : Monomials(x, order - power, i + 1).Select(rest => factor * rest)
        select term;

    private static IEnumerable<Expression> Further(int n, (int I, int J)[] pairs, IReadOnlyCollection<string> functions)
    {
        Expression[] x = [.. Enumerable.Range(0, n).Select(i => new Variable(i))];
        IEnumerable<Expression> terms = functions
            .Where(name => name != "1/r")
            .SelectMany(name => x.Select(one => ElementaryFunction.Find(name)!.Of(one)));
        if (functions.Contains("cos") && n <= 6)
        {
            terms = terms.Concat(pairs.Select(pair => ElementaryFunction.Cos.Of(x[pair.I] - x[pair.J])));
        }

        if (!functions.Contains("1/r"))
        {
            return terms;
        }

        static Expression Radius(IEnumerable<Expression> sides) =>
            ElementaryFunction.Sqrt.Of(
                sides.Select(Expression (side) => new Power(side, 2)).Aggregate((sum, square) => sum + square)
            );
        static Expression Inverse(IEnumerable<Expression> sides) => new Constant(1) / Radius(sides);
        IEnumerable<Expression> Distances(int size) =>
            Enumerable
                .Range(0, Math.Max(0, n - size + 1))
                .Select(i => Inverse(x[i..(i + size)]))
                .Concat(
                    pairs
                        .Where(pair => pair.I % size == 0 && pair.J % size == 0 && pair.J + size <= n)
                        .Select(pair =>
                            Inverse(Enumerable.Range(0, size).Select(axis => x[pair.J + axis] - x[pair.I + axis]))
                        )
                );
        return terms
            .Concat(x.Select(one => new Constant(1) / one))
            .Concat(Distances(2))
            .Concat(Distances(3))
            .Concat(n is 4 or 6 ? x[..(n / 2)].Select(one => one / Radius(x[..(n / 2)])) : []);
    }
}
