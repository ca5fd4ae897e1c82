using Finde.Core.Discovery.Families;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;
using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Fitting;

/// <summary>
/// Finds which monomial in the parameters each term of a law needs, among far more than a library could hold. It picks terms
/// that cancel at every setting, measures their weights at each, and explains those by the parameters. What it gives are
/// small libraries, which are fitted and judged like any other.
/// </summary>
/// <param name="tolerance">The share of a term that a sum may leave, where there is no noise.</param>
internal sealed class MultiplierSearch(TermBuilder terms, Blocks blocks, double tolerance, ParallelOptions parallel)
{
    /// <summary>In a larger library, the series of one setting have a constant sum by chance.</summary>
    public const int MaxLibraryTerms = 80;

    /// <summary>These bound the time.</summary>
    private const int MaxSettings = 24;
    private const int MaxAnchors = 24;
    private const int MaxSums = 32;
    private const int MaxUnions = 2;
    private const int MaxAssignments = 6;

    private const int MinDegreesOfFreedom = 8;

    private readonly (int[] Series, int[] Blocks, int DegreesOfFreedom)[] _settings =
    [
        .. (
            from series in blocks.Table.Settings(terms.Data.Parameters)
            let own = blocks.Of(series)
            where own.DegreesOfFreedom >= MinDegreesOfFreedom
            orderby own.DegreesOfFreedom descending
            select (series, own.Blocks, own.DegreesOfFreedom)
        ).Take(MaxSettings),
    ];

    private readonly Monomial[] _monomials = terms.Multipliers.All;

    private double[] Costs => field ??= [.. _monomials.Select(monomial => monomial.Cost)];

    /// <summary>Of the monomials, [monomial][setting].</summary>
    private double[][] Values =>
        field ??= [
            .. _monomials.Select(monomial =>
                Array.ConvertAll(_settings, setting => monomial.Value(blocks.Table.Series[setting.Series[0]][0]))
            ),
        ];

    /// <summary>For conserved sums.</summary>
    public static IEnumerable<Expression[]> Libraries(
        TermBuilder terms,
        IEnumerable<Expression[]> plain,
        ParallelOptions parallel
    )
    {
        const int MinBlocksInSeries = 32;
        Observations data = terms.Data;
        int rows = Math.Clamp(data.Pooled.Rows / data.Pooled.Series.Count / MinBlocksInSeries, 1, data.SteadyRows);
        var blocks = new Blocks(data.Pooled, rows, int.MaxValue);
        var search = new MultiplierSearch(terms, blocks, Observations.SimulatorError, parallel);
        double[] Residuals(Expression term) =>
            blocks.Residuals(data.Evaluate(term, data.Pooled.Columns).Debiased(data.Noise.Certain));

        return search
            .Run(plain.Prepend([.. TermBuilder.Powers(terms.Linear, 2)]), term => term, Residuals)
            .Select(library => Array.ConvertAll(library, product => product.Multiplier.Times(product.Term)));
    }

    /// <param name="formula">Of a term.</param>
    /// <param name="residuals">Of a term, on the blocks.</param>
    public (Monomial Multiplier, T Term)[][] Run<T>(
        IEnumerable<T[]> libraries,
        Func<T, Expression> formula,
        Func<T, double[]> residuals
    )
        where T : notnull
    {
        if (_settings.Length < 2)
        {
            return [];
        }

        T[][] small = [.. libraries.Where(library => library.Length <= MaxLibraryTerms)];
        T[] all = [.. small.SelectMany(library => library).Distinct()];
        Dictionary<T, double[][]?> tabulated = all.Zip(parallel.Map(all, term => BySetting(residuals(term))))
            .ToDictionary();
        SettingGram[] Grams(T[] some) =>
            [
                .. _settings.Select(
                    (setting, i) =>
                        new SettingGram(
                            SymmetricMatrix.Gram([.. some.Select(term => tabulated[term]![i])]),
                            setting.DegreesOfFreedom
                        )
                ),
            ];

        T[][] Sums(T[] library)
        {
            T[] usable =
            [
                .. library.Where(term => tabulated[term] is not null).OrderBy(term => TermCost.Of(formula(term))),
            ];
            var shared = new SharedTerms(
                Grams(usable),
                [.. usable.Select(term => TermCost.Of(formula(term)))],
                tolerance
            );
            IEnumerable<int[]> found = Enumerable
                .Range(0, Math.Min(MaxAnchors, usable.Length))
                .Select(shared.Around)
                .OfType<int[]>();
            return [.. found.Select(sum => sum.Order().Select(term => usable[term]).ToArray())];
        }

        // Functions of one column cancel only as the terms of a series do.
        bool IsMixed(T[] sum) =>
            sum.SelectMany(term => formula(term).Variables()).Except(terms.Data.Parameters).Skip(1).Any();

        Dictionary<T, int> numbers = all.Index().ToDictionary(term => term.Item, term => term.Index);
        T[][] Simplest(IEnumerable<T[]> some, int most) =>
            [
                .. some.DistinctBy(sum => string.Join(' ', sum.Select(term => numbers[term]).Order()))
                    .OrderBy(sum => sum.Sum(term => TermCost.Of(formula(term))))
                    .Take(most),
            ];

        T[][] sums = Simplest(parallel.Map(small, Sums).SelectMany(found => found).Where(IsMixed), MaxSums);

        // Two sums with a term in common may be two mixtures of the same two laws. Along short series no sum may stand
        // out at all, so the smallest libraries are tried as they are.
        IEnumerable<T[]> whole = small.Where(library =>
            library.Length is > 2 and <= MultiplierEnumeration.MaxTerms
            && library.All(term => tabulated[term] is not null)
        );
        IEnumerable<T[]> unions =
            from first in sums
            from second in sums
            let union = first.Union(second).ToArray()
            where
                union.Length == first.Length + 1
                && second.Length == first.Length
                && union.Length <= MultiplierEnumeration.MaxTerms
            select union;
        return
        [
            .. parallel.Map(sums, sum => Explain(sum, Grams(sum))).SelectMany(explained => explained),
            .. parallel
                .Map([.. Simplest(whole, MaxUnions), .. Simplest(unions, MaxUnions)], union =>
                    Enumerate(union, Grams(union))
                )
                .SelectMany(listed => listed),
        ];
    }

    private (Monomial, T)[][] Enumerate<T>(T[] union, SettingGram[] grams)
    {
        IEnumerable<Monomial[]> assignments = new MultiplierEnumeration(Values, Costs)
            .Run(grams, tolerance)
            .Select(indices => Array.ConvertAll(indices, index => _monomials[index]));
        return
        [
            .. assignments
                .Where(monomials => terms.Multipliers.Simplifying(monomials).IsOne)
                .Take(MaxAssignments)
                .Select(monomials => monomials.Zip(union).ToArray()),
        ];
    }

    /// <summary>[setting][block], scaled to a unit length. Null for a term that is undefined or constant.</summary>
    private double[][]? BySetting(double[] residuals)
    {
        double length = Spans.Norm(residuals);
        return length > 0 && double.IsFinite(length)
            ? [.. _settings.Select(setting => Array.ConvertAll(setting.Blocks, block => residuals[block] / length))]
            : null;
    }

    /// <summary>The terms with their best monomials, and then with the next best too. Nothing if they need none.</summary>
    private (Monomial, T)[][] Explain<T>(T[] sum, SettingGram[] grams)
    {
        var fit = new WeightFit(Values, Costs);

        // The weights are ratios to the anchor's, and are monomials only if its own is one. So each term has a turn.
        WeightFit.Explanation[]? Around(int anchor)
        {
            int[] order = [anchor, .. Enumerable.Range(0, sum.Length).Except([anchor])];
            AnchoredFit?[] fits = [.. grams.Select(setting => AnchoredFit.Of(setting.Gram, order))];
            double Error(AnchoredFit one, SettingGram setting, int position)
            {
                double noise = one.Residual / (setting.DegreesOfFreedom - sum.Length + 1);
                return Math.Sqrt(
                    (noise + tolerance * tolerance * setting.Gram[anchor][anchor]) * one.Variances[position]
                );
            }

            WeightFit.Explanation Of(int position) =>
                position == 0
                    ? new([0], [0], Score: 0)
                    : fit.Explain(
                        [.. fits.Select(one => one!.Weights[position])],
                        [.. fits.Zip(grams, (one, setting) => Error(one!, setting, position))]
                    );

            return fits.Contains(null) ? null : [.. sum.Select((_, term) => Of(Array.IndexOf(order, term)))];
        }

        IEnumerable<WeightFit.Explanation[]> turns = Enumerable
            .Range(0, sum.Length)
            .Select(Around)
            .OfType<WeightFit.Explanation[]>();
        if (turns.MinBy(turn => turn.Sum(weight => weight.Score)) is not { } best)
        {
            return [];
        }

        Monomial[] chosen = [.. best.SelectMany(weight => weight.Monomials).Select(index => _monomials[index])];
        Monomial common = terms.Multipliers.Simplifying(chosen);
        (Monomial, T)[] Products(Func<WeightFit.Explanation, IEnumerable<int>> indices) =>
            [
                .. best.Zip(sum)
                    .SelectMany(one =>
                        indices(one.First).Select(index => (_monomials[index].Times(common), one.Second))
                    ),
            ];

        return Array.TrueForAll(chosen, monomial => monomial.IsOne)
            ? []
            : [Products(weight => weight.Monomials), Products(weight => weight.Monomials.Union(weight.Rivals))];
    }
}
