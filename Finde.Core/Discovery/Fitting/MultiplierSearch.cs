using Finde.Core.Discovery.Families;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;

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
    private const int MaxLibraryTerms = 80;

    /// <summary>These bound the time.</summary>
    private const int MaxAnchors = 24;
    private const int MaxSums = 32;
    private const int MaxUnions = 2;
    private const int MaxAssignments = 24;

    private readonly SettingBlocks _settings = new(blocks, terms.Data.Parameters);
    private readonly Monomial[] _monomials = terms.Multipliers.All;

    private double[] Costs => field ??= [.. _monomials.Select(monomial => monomial.Cost)];

    /// <summary>Of the monomials, [monomial][setting].</summary>
    private double[][] Values => field ??= Array.ConvertAll(_monomials, _settings.Values);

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
        if (_settings.Count < 2)
        {
            return [];
        }

        T[][] small = [.. libraries.Where(library => library.Length <= MaxLibraryTerms)];
        T[] all = [.. small.SelectMany(library => library).Distinct()];
        SettingTerm?[] split = parallel.Map(all, term => _settings.Split(residuals(term)));
        Dictionary<T, int> indices = all.Index().ToDictionary(term => term.Item, term => term.Index);
        int Cost(T term) => TermCost.Of(formula(term));
        bool IsUsable(T term) => split[indices[term]] is not null;
        SettingTerm[] Split(T[] some) => Array.ConvertAll(some, term => split[indices[term]]!);

        T[][] Sums(T[] library)
        {
            T[] usable = [.. library.Where(IsUsable).OrderBy(Cost)];
            var shared = new SharedTerms(_settings.Grams(Split(usable)), [.. usable.Select(Cost)], tolerance);
            IEnumerable<int> anchors = Enumerable.Range(0, Math.Min(MaxAnchors, usable.Length));
            IEnumerable<int[]> found = anchors.Select(shared.Around).OfType<int[]>();
            return [.. found.Select(sum => sum.Order().Select(term => usable[term]).ToArray())];
        }

        // Functions of one column cancel only as the terms of a series do.
        bool IsMixed(T[] sum) =>
            sum.SelectMany(term => formula(term).Variables()).Except(terms.Data.Parameters).Skip(1).Any();

        string Key(T[] sum) => WeightedSum.Key(sum.Select(term => indices[term]));
        T[][] Simplest(IEnumerable<T[]> some, int most) =>
            [.. some.DistinctBy(Key).OrderBy(sum => sum.Sum(Cost)).Take(most)];

        T[][] sums = Simplest(parallel.Map(small, Sums).SelectMany(found => found).Where(IsMixed), MaxSums);

        // Along short series no sum may stand out at all, so the smallest libraries are tried as they are.
        IEnumerable<T[]> whole = small.Where(library =>
            library.Length is > 2 and <= MultiplierEnumeration.MaxTerms && library.All(IsUsable)
        );
        T[][] undecided = [.. Simplest(whole, MaxUnions), .. Simplest(Unions(sums), MaxUnions)];
        return
        [
            .. parallel.Map(sums, sum => Explain(sum, Split(sum))).SelectMany(found => found),
            .. parallel.Map(undecided, sum => Enumerate(sum, Split(sum))).SelectMany(found => found),
        ];
    }

    /// <summary>Two sums that differ in one term may be two mixtures of the same two laws.</summary>
    private static IEnumerable<T[]> Unions<T>(T[][] sums) =>
        from first in sums
        from second in sums
        where second.Length == first.Length
        let union = first.Union(second).ToArray()
        where union.Length == first.Length + 1 && union.Length <= MultiplierEnumeration.MaxTerms
        select union;

    /// <summary>The terms with each of the simplest assignments of monomials that fit.</summary>
    private (Monomial, T)[][] Enumerate<T>(T[] sum, SettingTerm[] split)
    {
        double[] lengths = [.. split.Select(term => term.Length)];
        IEnumerable<Monomial[]> assignments = new MultiplierEnumeration(Values, Costs, _settings.Grams(split), lengths)
            .Run(tolerance)
            .Select(indices => Array.ConvertAll(indices, index => _monomials[index]))
            .Where(monomials => terms.Multipliers.Simplifying(monomials).IsOne);
        return [.. assignments.Take(MaxAssignments).Select(monomials => monomials.Zip(sum).ToArray())];
    }

    /// <summary>The terms with their best monomials, and then with the next best too. Nothing if they need none.</summary>
    private (Monomial, T)[][] Explain<T>(T[] sum, SettingTerm[] split)
    {
        if (new WeightFit(Values, Costs).Explain(_settings.Grams(split), tolerance) is not { } weights)
        {
            return [];
        }

        Monomial[] chosen = [.. weights.SelectMany(weight => weight.Monomials).Select(index => _monomials[index])];
        Monomial common = terms.Multipliers.Simplifying(chosen);
        (Monomial, T)[] Products(Func<WeightFit.Explanation, IEnumerable<int>> indices) =>
            [
                .. from term in Enumerable.Range(0, sum.Length)
                from index in indices(weights[term])
                select (_monomials[index].Times(common), sum[term]),
            ];

        return Array.TrueForAll(chosen, monomial => monomial.IsOne)
            ? []
            : [Products(weight => weight.Monomials), Products(weight => weight.Monomials.Union(weight.Rivals))];
    }
}
