using Finde.Core.Conservation;
using Finde.Core.Numerics;

namespace Finde.Core.Discovery;

/// <summary>
/// Looks for short sums of library terms that <paramref name="admit"/> accepts, both by adding terms and by taking them
/// away.
/// </summary>
/// <param name="sizes">Each term's complexity.</param>
internal sealed class SparseSearch(DriftForms forms, int[] sizes, Func<Combination, bool> admit)
{
    public const int MaxTerms = 14;

    /// <summary>
    /// What it finds in each of several sets of terms, in groups of equal complexity, the simplest first.
    /// </summary>
    public IEnumerable<Combination[]> Candidates(int[][] sets, CancellationToken cancellation)
    {
        List<Combination?> found = [];
        foreach (int[] set in sets)
        {
            // If all of the terms together will not do, no few of them will.
            if (Shrink(set) is not { } shrunk)
            {
                continue;
            }

            found.Add(shrunk);
            foreach (int first in set)
            {
                cancellation.ThrowIfCancellationRequested();
                found.Add(Grow(first, set));
            }
        }

        int[] all = [.. sets.SelectMany(set => set).Distinct()];
        static IEnumerable<Combination> Distinct(IEnumerable<Combination> some) =>
            some.DistinctBy(v => string.Join(',', v.Terms.Order()));
        return Distinct(found.OfType<Combination>().Where(v => v.Terms.Length <= MaxTerms))
            .GroupBy(v => v.Terms.Sum(term => 2 + sizes[term]))
            .OrderBy(group => group.Key)
            .Select(group => Distinct(group.Take(3).SelectMany(v => Swaps(v, all).Prepend(v))).Take(12).ToArray());
    }

    /// <summary>The same law with one term exchanged, which a known constraint may allow.</summary>
    private IEnumerable<Combination> Swaps(Combination v, int[] library) =>
        v.Terms.Length > 6
            ? []
            : v
                .Terms.SelectMany(old =>
                    library
                        .Where(term => sizes[term] == sizes[old] && !v.Terms.Contains(term))
                        .Select(term => forms.MinimizeDrift([.. v.Terms.Where(kept => kept != old), term]).Best)
                )
                .Where(admit);

    /// <summary>
    /// Orthogonal least squares: keeps adding the term that best explains what is left of the first one's variance.
    /// </summary>
    private Combination? Grow(int first, int[] library)
    {
        int count = forms.Count;
        List<int> chosen = [first];
        List<double[]> columns = [];
        double[] shared = forms.Variance.Row(first, count).ToArray();
        double[] left = [.. Enumerable.Range(0, count).Select(i => forms.Variance[i * count + i])];
        while (true)
        {
            if (admit(forms.MinimizeDrift([.. chosen]).Best))
            {
                return Shrink([.. chosen]);
            }

            // Among terms that explain nearly the same, the simpler wins.
            int next = library
                .Where(term => !chosen.Contains(term) && left[term] > 100 * DriftForms.RoundingError)
                .DefaultIfEmpty(-1)
                .MaxBy(term => term < 0 ? 0 : shared[term] * shared[term] / left[term] * (1 - 1e-3 * sizes[term]));
            if (next < 0 || chosen.Count == MaxTerms + 2 || left[first] < 10 * DriftForms.RoundingError)
            {
                return null;
            }

            // One more column of a Cholesky factor, pivoted on that term.
            double[] column = forms.Variance.Row(next, count).ToArray();
            columns.ForEach(earlier => Spans.AddScaled(earlier, -earlier[next], column));
            Spans.ScaleRows([1 / Math.Sqrt(left[next])], column);
            Spans.AddScaled(column, -column[first], shared);
            left = [.. left.Zip(column, (variance, part) => variance - part * part)];
            columns.Add(column);
            chosen.Add(next);
        }
    }

    /// <summary>
    /// Drops the terms that the others can best make up for, the complex ones first, for as long as the rest is
    /// admitted.
    /// </summary>
    public Combination? Shrink(int[] terms)
    {
        var (best, inverse) = forms.MinimizeDrift(terms);
        if (!admit(best))
        {
            return null;
        }

        for (bool dropped = true; dropped && best.Terms.Length > 1; )
        {
            double floor = 0.01 * forms.VarianceOf(best);
            int[] byNeed =
            [
                .. best
                    .Terms.Index()
                    .OrderBy(term =>
                        (
                            floor
                            + best.Weights[term.Index]
                                * best.Weights[term.Index]
                                / Math.Abs(inverse[term.Index, term.Index])
                        ) / Math.Pow(sizes[term.Item], 4)
                    )
                    .Select(term => term.Item),
            ];
            IEnumerable<int[]> attempts = byNeed
                .Take(MaxTerms + 2)
                .Select(term => best.Terms.Where(other => other != term).ToArray());
            dropped = false;
            foreach (
                int[] rest in byNeed.Length > 40 ? attempts.Take(3).Prepend(byNeed[(byNeed.Length / 10)..]) : attempts
            )
            {
                if (forms.MinimizeDrift(rest) is var smaller && admit(smaller.Best))
                {
                    ((best, inverse), dropped) = (smaller, true);
                    break;
                }
            }
        }

        return best;
    }
}
