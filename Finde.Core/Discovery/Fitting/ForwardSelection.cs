using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Fitting;

/// <summary>
/// Orthogonal least squares on a Gram matrix: one term, the anchor, is regressed on others that are added one at a time.
/// Each adds a column to a Cholesky factor.
/// </summary>
internal sealed class ForwardSelection(SymmetricMatrix gram, int anchor)
{
    /// <summary>A term's gain counts less by this share for each unit of its cost, which decides only near ties.</summary>
    public const double SharePerCost = 0.002;

    private readonly List<double[]> _columns = [];
    private readonly double[] _shared = [.. gram[anchor]];
    private readonly double[] _left = [.. Enumerable.Range(0, gram.Size).Select(term => gram[term][term])];

    /// <summary>What the terms so far leave of a term's square.</summary>
    public double Left(int term) => _left[term];

    /// <summary>By how much a term would lower what is left of the anchor.</summary>
    public double Gain(int term) => _shared[term] * _shared[term] / _left[term];

    /// <summary>Whether a term is more than a sum of those so far, beyond rounding.</summary>
    public bool CanAdd(int term)
    {
        const double Dependent = 1e-10;
        return term != anchor && _left[term] > Dependent * gram[term][term];
    }

    /// <summary>The term to add next, and its gain. Among terms that explain nearly the same, the simpler wins.</summary>
    public (int Term, double Gain) Best(int[] costs)
    {
        (int Term, double Gain) best = (anchor, 0);
        for (int term = 0; term < costs.Length; term++)
        {
            double gain = CanAdd(term) ? Gain(term) * (1 - SharePerCost * costs[term]) : 0;
            best = gain > best.Gain ? (term, gain) : best;
        }

        return best;
    }

    public void Add(int term)
    {
        double[] column = [.. gram[term]];
        _columns.ForEach(earlier => Spans.AddScaled(earlier, -earlier[term], column));
        Spans.ScaleRows([1 / Math.Sqrt(_left[term])], column);
        Spans.AddScaled(column, -column[anchor], _shared);
        for (int other = 0; other < column.Length; other++)
        {
            _left[other] -= column[other] * column[other];
        }

        _columns.Add(column);
    }
}
