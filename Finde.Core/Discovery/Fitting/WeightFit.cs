using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Fitting;

/// <summary>Explains a weight that was measured at each setting of the parameters, as one monomial or a sum of two.</summary>
/// <param name="values">Of the monomials, [monomial][setting], the simplest first.</param>
/// <param name="costs">Of the monomials.</param>
internal sealed class WeightFit(double[][] values, double[] costs)
{
    /// <summary>So many of the best single monomials are kept, since noise may have put the true one second.</summary>
    private const int Kept = 3;

    /// <summary>A sum of two has one of so many best or simplest monomials, and one of the simplest <see cref="Seconds"/>.</summary>
    private const int Firsts = 12;
    private const int Seconds = 800;

    /// <summary>A free number, such as a second monomial brings, counts as much as this many factors.</summary>
    public const double NumberCost = 6;

    /// <summary>A single monomial that leaves no more χ² than this at each setting needs no second.</summary>
    private const double GoodFit = 4;

    /// <summary>Two monomials with a smaller squared sine between them are one, to within rounding.</summary>
    private const double SameMonomial = 1e-9;

    /// <summary>Measures the weights of a sum at each setting, and explains each. Null if they cannot be measured.</summary>
    /// <param name="tolerance">The share of a term that a sum may leave, where there is no noise.</param>
    public Explanation[]? Explain(SettingGram[] settings, double tolerance)
    {
        // The weights are ratios to the anchor's, and are monomials only if its own is one. So each term has a turn.
        IEnumerable<Explanation[]?> turns = Enumerable
            .Range(0, settings[0].Gram.Size)
            .Select(anchor => Around(anchor, settings, tolerance));
        return turns.OfType<Explanation[]>().MinBy(turn => turn.Sum(weight => weight.Score));
    }

    /// <param name="errors">The standard error of each weight.</param>
    public Explanation Explain(double[] weights, double[] errors)
    {
        double[] target = [.. weights.Zip(errors, (weight, error) => weight / error)];
        double[] precision = [.. errors.Select(error => 1 / error)];
        double[][] scaled = Array.ConvertAll(values, monomial => Unit(monomial, precision));
        double whole = Spans.Dot(target, target);
        double[] along = Array.ConvertAll(scaled, monomial => Spans.Dot(monomial, target));
        double Misfit(int monomial) => whole - along[monomial] * along[monomial];

        // The errors are only roughly known, so a misfit counts by its logarithm.
        double Score(double misfit, double cost) =>
            target.Length * Math.Log(1 + Math.Max(0, misfit) / target.Length) + cost;

        int[] ranked =
        [
            .. Enumerable.Range(0, values.Length).OrderBy(one => Score(Misfit(one), costs[one])).Take(Firsts),
        ];
        var best = new Explanation([ranked[0]], [.. ranked.Take(Kept)], Score(Misfit(ranked[0]), costs[ranked[0]]));
        if (Misfit(ranked[0]) < GoodFit * target.Length)
        {
            return best;
        }

        foreach (int first in ranked.Union(Enumerable.Range(0, Math.Min(Firsts, values.Length))))
        {
            for (int second = 0; second < Math.Min(Seconds, values.Length); second++)
            {
                double overlap = Spans.Dot(scaled[first], scaled[second]);
                double further = along[second] - overlap * along[first];
                double misfit = Misfit(first) - further * further / (1 - overlap * overlap);
                double score = Score(misfit, costs[first] + costs[second] + NumberCost);
                bool areApart = 1 - overlap * overlap > SameMonomial;
                best = areApart && score < best.Score ? best with { Monomials = [first, second], Score = score } : best;
            }
        }

        return best;
    }

    private Explanation[]? Around(int anchor, SettingGram[] settings, double tolerance)
    {
        int[] terms = [.. Enumerable.Range(0, settings[0].Gram.Size)];
        int[] order = [anchor, .. terms.Except([anchor])];
        AnchoredFit[] fits = [.. settings.Select(setting => AnchoredFit.Of(setting.Gram, order)).OfType<AnchoredFit>()];
        if (fits.Length < settings.Length)
        {
            return null;
        }

        double Error(AnchoredFit fit, SettingGram setting, int position)
        {
            double noise = fit.Residual / (setting.DegreesOfFreedom - terms.Length + 1);
            double floor = tolerance * tolerance * setting.Gram[anchor][anchor];
            return Math.Sqrt((noise + floor) * fit.Variances[position]);
        }

        Explanation At(int position)
        {
            double[] weights = [.. fits.Select(fit => fit.Weights[position])];
            double[] errors = [.. fits.Zip(settings, (fit, setting) => Error(fit, setting, position))];
            return Explain(weights, errors);
        }

        var one = new Explanation(Monomials: [0], Rivals: [0], Score: 0);
        return Array.ConvertAll(terms, term => term == anchor ? one : At(Array.IndexOf(order, term)));
    }

    private static double[] Unit(double[] monomial, double[] precision)
    {
        var scaled = new double[monomial.Length];
        Spans.AddProduct(monomial, precision, scaled);
        double length = Spans.Norm(scaled);
        Spans.ScaleRows([length > 0 ? 1 / length : 0], scaled);
        return scaled;
    }

    /// <param name="Monomials">Those whose sum explains the weight best.</param>
    /// <param name="Rivals">The best single ones.</param>
    /// <param name="Score">Less is better.</param>
    internal sealed record Explanation(int[] Monomials, int[] Rivals, double Score);
}
