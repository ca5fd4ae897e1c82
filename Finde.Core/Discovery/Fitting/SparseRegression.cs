using Finde.Core.Discovery.Families;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;
using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Fitting;

/// <summary>
/// Finds short conserved sums in a basis. One term, the anchor, is regressed on the others, by forward selection and
/// by backward elimination.
/// </summary>
/// <param name="tolerance">The drift that a sum may have beside its noise.</param>
internal sealed class SparseRegression(TermBasis basis, double tolerance)
{
    /// <summary>Enough for three like terms in each of sixteen columns.</summary>
    private const int MaxSparseTerms = 48;

    /// <summary>The least drift that the rounding of the forms lets a fit see.</summary>
    private const double FinestDrift = 3e-7;

    private const int MaxTotalTerms = 128;

    /// <summary>
    /// A term stays if leaving it out raises χ² by more than this: four deviations, since it was picked from hundreds.
    /// </summary>
    public const double MinSignificance = 16;

    /// <summary>
    /// This only screens proposals for the real test, so it allows this many times the noise. Correlated noise
    /// averages out less.
    /// </summary>
    private const double NoiseAllowance = 2;

    private const int ForwardAnchors = 12;
    private const int BackwardAnchors = 2;

    /// <summary>A larger relation is not tried as a way to shorten a sum.</summary>
    private const int MaxRelationTerms = 12;

    /// <summary>
    /// The shares of the noise's form that may be taken from the variance, to undo the bias that noise gives a
    /// regression.
    /// </summary>
    private static readonly double[] Corrections = [0.9, 0.7, 0.4];

    /// <summary>Elimination first tries to drop half of the terms at once, then a quarter, and so on.</summary>
    private static readonly int[] BatchDivisors = [2, 4, 10, 30];

    /// <summary>Whether the sum drifts by no more than noise and the tolerance explain.</summary>
    public bool IsPlausible(WeightedSum sum)
    {
        double allowance = basis.Data.Noise.IsCorrelated ? 50 * NoiseAllowance : NoiseAllowance;
        return basis.VarianceOf(sum)
            <= allowance * basis.NoiseOf(sum) + tolerance * tolerance * basis.SquaredScale(sum);
    }

    /// <summary>
    /// Null if not even all of the terms together give a new conserved sum, so that no later round can either.
    /// </summary>
    public List<WeightedSum>? Run(CancellationToken cancellation)
    {
        (int[] terms, List<int[]> relations) = basis.Reduce();
        if (basis.Minimize(terms, basis.IndependentGradient) is not { } best || !IsPlausible(best))
        {
            return null;
        }

        int[] anchors =
        [
            .. terms
                .Zip(best.Weights)
                .OrderByDescending(term => Math.Abs(term.Second) / basis.Costs[term.First])
                .Select(term => term.First),
        ];
        SymmetricMatrix loss = Corrected(terms);
        IEnumerable<int> forward = anchors.Take(ForwardAnchors).Union(terms.Take(2 * basis.Data.Dimension));
        IEnumerable<int[]> starts = forward
            .Select(anchor => Select(anchor, terms, loss))
            .OfType<int[]>()
            .Concat(
                anchors
                    .Take(terms.Length <= TermBuilder.MaxTerms ? BackwardAnchors : 0)
                    .Select(anchor => Eliminate([anchor, .. terms.Except([anchor])], loss, FinestDrift))
            );

        // A term that is conserved alone may be among those that the others can stand for.
        IEnumerable<WeightedSum> singles = basis.Terms.Select((_, term) => new WeightedSum([term], [1]));
        List<WeightedSum> found =
        [
            .. singles.Where(single =>
                IsPlausible(single) && basis.Drift(single) < tolerance + 2 * basis.Data.NoiseShare
            ),
        ];
        foreach (int[] start in starts.Where(start => start.Length <= 2 * MaxTerms).DistinctBy(WeightedSum.Key))
        {
            cancellation.ThrowIfCancellationRequested();
            found.AddRange(Prunings(start));
        }

        IEnumerable<WeightedSum> cheapest = found
            .Where(sum => !IsWrapped(sum))
            .DistinctBy(sum => WeightedSum.Key(sum.Terms))
            .OrderBy(Cost)
            .Take(ForwardAnchors);
        return [.. cheapest.Select(sum => Shorten(sum, relations)).DistinctBy(sum => WeightedSum.Key(sum.Terms))];
    }

    /// <summary>The sum without what the data does not need, and then without what only a closer look needs.</summary>
    /// <param name="terms">The anchor first.</param>
    public IEnumerable<WeightedSum> Prunings(int[] terms)
    {
        foreach (
            double level in new[] { FinestDrift, Observations.SimulatorError / 3, tolerance / 5, tolerance }.Order()
        )
        {
            terms = Eliminate(terms, Corrected(terms), level);
            if (terms.Length <= MaxTerms && Refit(terms) is { } sum && IsPlausible(sum))
            {
                yield return sum;
            }
        }
    }

    /// <summary>
    /// The weights of greatest likelihood, where every term has noise: the least variance for the noise that they
    /// carry.
    /// </summary>
    public WeightedSum? Refit(int[] terms) =>
        basis.Minimize(terms, basis.Data.IsNoisy ? basis.Noise : basis.IndependentGradient);

    /// <summary>A total over all of the columns is simple, though it has more terms than that.</summary>
    private int MaxTerms => Math.Clamp(basis.Data.Dimension, MaxSparseTerms, MaxTotalTerms);

    private int Cost(WeightedSum sum) => sum.Terms.Sum(term => basis.Costs[term]);

    /// <summary>A lone function of a polynomial says no more than the polynomial, which another library has.</summary>
    private bool IsWrapped(WeightedSum sum) =>
        sum.Terms is [int only]
        && basis.Terms[only] is Expression.Call or Expression.Binary { Operator: '/', Left: Expression.Constant };

    /// <summary>The variance, less as much of the noise as leaves it positive on these terms.</summary>
    private SymmetricMatrix Corrected(int[] terms)
    {
        if (!basis.Data.IsNoisy)
        {
            return basis.Variance;
        }

        SymmetricMatrix variance = basis.Variance.Part(terms);
        SymmetricMatrix noise = basis.Noise.Part(terms);
        int[] all = [.. Enumerable.Range(0, terms.Length)];
        double share = Corrections.FirstOrDefault(share =>
            GrowingCholesky.Of(variance.Plus(-share - 0.05, noise), all, TermBasis.Ridge) is not null
        );
        return basis.Variance.Plus(-share, basis.Noise);
    }

    /// <summary>
    /// Orthogonal least squares: keeps adding the term that best explains what is left of the anchor. Null if that
    /// never suffices.
    /// </summary>
    private int[]? Select(int anchor, int[] terms, SymmetricMatrix loss)
    {
        List<int> chosen = [anchor];
        var selection = new ForwardSelection(loss, anchor);
        while (true)
        {
            // Among terms that explain nearly the same, the simpler wins.
            double Gain(int term) =>
                selection.Left(term) > 100 * TermBasis.Ridge && !chosen.Contains(term) ? selection.Gain(term) : 0;

            int next = terms.MaxBy(term => Gain(term) * (1 - ForwardSelection.SharePerCost * basis.Costs[term]));
            WeightedSum sum = Regress([.. chosen], loss).Sum;
            bool isWorthIt = Gain(next) > MinSignificance * Unit(sum) && basis.Drift(sum) > FinestDrift;
            if (Gain(next) == 0 || chosen.Count == MaxSparseTerms + 4 || (!isWorthIt && IsPlausible(sum)))
            {
                return IsPlausible(sum) ? [.. chosen] : null;
            }

            selection.Add(next);
            chosen.Add(next);
        }
    }

    /// <summary>The rise in variance that raises χ² by one.</summary>
    private double Unit(WeightedSum sum) =>
        basis.VarianceOf(sum)
        / Math.Max(1, basis.DegreesOfFreedom - sum.Terms.Length)
        * (basis.Data.Noise.IsCorrelated ? 4 : 1);

    /// <summary>
    /// Drops the terms that the others can best make up for, the complex ones first and many at a time.
    /// </summary>
    /// <param name="level">Terms go while they are not significant, or while the drift stays below this.</param>
    private int[] Eliminate(int[] terms, SymmetricMatrix loss, double level)
    {
        while (terms.Length > 1 && Regress(terms, loss) is (var sum, { } factor))
        {
            double before = loss.Quadratic(terms, sum.Weights);
            double unit = Unit(sum);
            double[] rises =
            [
                .. terms.Skip(1).Select((_, i) => sum.Weights[i + 1] * sum.Weights[i + 1] / factor.InverseDiagonal(i)),
            ];
            int[] byNeed =
            [
                .. terms
                    .Skip(1)
                    .Zip(rises)
                    .OrderBy(term => (unit + term.Second) / Math.Pow(basis.Costs[term.First], 4))
                    .Select(term => term.First),
            ];

            bool CanDrop(int[] dropped)
            {
                WeightedSum rest = Regress([.. terms.Except(dropped)], loss).Sum;
                double rise = loss.Quadratic(rest.Terms, rest.Weights) - before;
                double extra = basis.VarianceOf(rest) - Math.Min(basis.VarianceOf(sum), basis.NoiseOf(rest));
                return rise <= (MinSignificance + 1.5 * (dropped.Length - 1)) * unit
                    || extra <= level * level * basis.SquaredScale(rest);
            }

            IEnumerable<int[]> batches = BatchDivisors
                .Select(part => byNeed[..(byNeed.Length / part)])
                .Where(batch => batch.Length > 3);
            IEnumerable<int> singles = byNeed
                .Take(terms.Length > 2 * MaxTerms ? 2 : 8)
                .Append(terms[1 + Array.IndexOf(rises, rises.Min())]);
            if (batches.Concat(singles.Select(term => new[] { term })).FirstOrDefault(CanDrop) is not { } dropped)
            {
                break;
            }

            terms = [.. terms.Except(dropped)];
        }

        return terms;
    }

    /// <summary>The first term at a weight of one, less its regression on the others.</summary>
    private static (WeightedSum Sum, GrowingCholesky? Factor) Regress(int[] terms, SymmetricMatrix loss)
    {
        GrowingCholesky? factor = GrowingCholesky.Of(loss, terms[1..], TermBasis.Ridge * terms.Length);
        double[] weights = factor?.Solve([.. terms.Skip(1).Select(term => -loss[terms[0]][term])])
            ?? new double[terms.Length - 1];
        return (new(terms, [1, .. weights]), factor);
    }

    /// <summary>A function of the known laws may be added to a law. This adds any that makes it simpler.</summary>
    private WeightedSum Shorten(WeightedSum sum, List<int[]> relations)
    {
        IEnumerable<int[]> swaps =
            from relation in relations
            where relation.Length <= MaxRelationTerms
            let common = relation.Intersect(sum.Terms).ToArray()
            where 2 * common.Sum(term => basis.Costs[term]) > relation.Sum(term => basis.Costs[term])
            from dropped in common.Take(2)
            select sum.Terms.Union(relation).Except([dropped]).ToArray();
        foreach (int[] swap in swaps.Take(ForwardAnchors))
        {
            if (basis.Minimize(swap, basis.IndependentGradient) is not { } swapped)
            {
                continue;
            }

            int anchor = swap.Zip(swapped.Weights).MaxBy(term => Math.Abs(term.Second)).First;
            int[] terms = Eliminate([anchor, .. swap.Except([anchor])], Corrected(swap), FinestDrift);
            if (
                Refit(terms) is { } shorter
                && Cost(shorter) < Cost(sum)
                && IsPlausible(shorter)
                && basis.Drift(shorter) < 3 * basis.Drift(sum) + FinestDrift
            )
            {
                return Shorten(shorter, relations);
            }
        }

        return sum;
    }
}
