using Finde.Core.Numerics;
using MathNet.Numerics;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Structures.Fields;

/// <summary>
/// Estimates how many sums would be as steady as a given one by accident. A sum of k terms can cancel k − 1 of the ways
/// in which the integrals move, and has to miss each of the others by luck.
/// </summary>
internal sealed class Accidents(IntegralTable table, IntegralTest test, int seed)
{
    /// <summary>The subsets of each size from which the typical drift is taken, and the largest such size.</summary>
    private const int Draws = 51;
    private const int MaxSize = 12;

    /// <summary>A covariance in double precision shows no smaller drift.</summary>
    private const double Resolution = 1e-7;

    /// <summary>A subset that only repeats the laws says nothing of how the rest moves.</summary>
    private const double MinIndependence = 0.02;

    private readonly int[] _basic = [.. test.Library.Where(term => table.Terms[term].IsBasic)];

    /// <param name="bound">Its <see cref="Judging.FieldCase.Bound"/>.</param>
    public double Expected(IntegralSum sum, double bound, IEnumerable<IntegralSum> known)
    {
        int size = sum.Terms.Length;
        double drift = Math.Max(Resolution, bound * test.Motion);
        IntegralSum[] laws = [.. known.Append(sum).Where(law => !test.IsLinear(law))];
        double chance = TypicalDrifts(size, laws)
            .Aggregate(1.0, (product, typical) => product * Math.Min(1, drift / typical));

        // The library begins with its simplest terms, so a sum competes only with those that go no further into it.
        int rivals = test.IsLinear(sum)
            ? table.Sample.Sizes.Length
            : test.Library.Count(term => term <= sum.Terms.Max());
        return chance * SpecialFunctions.Binomial(Math.Max(size, rivals), size);
    }

    /// <summary>
    /// How many times as far it drifts when its weights are fitted to half of each series. A law holds on the other half
    /// too, where a fit to a smooth curve flies off.
    /// </summary>
    public double Extrapolation(IntegralSum sum, IntegralSum[] known)
    {
        bool isLinear = test.IsLinear(sum);
        SymmetricMatrix control = test.ControlOf(isLinear);
        double Drift(IntegralSum one) =>
            Math.Max(Resolution, Math.Sqrt(one.Variance(table.Drifts[sum.Scheme])) / test.Scale(one, known));
        IntegralSum FittedTo(SymmetricMatrix half) =>
            new SubsetSearch(half, control, known.Where(law => test.IsLinear(law) == isLinear), sum.Scheme)
                .Fit(sum.Terms)
                .Sum;

        return sum.Terms.Length == 1 ? 1 : table.Halves[sum.Scheme].Max(half => Drift(FittedTo(half))) / Drift(sum);
    }

    /// <summary>How steady sums of ever more terms, picked at random, typically get beside the laws.</summary>
    private IEnumerable<double> TypicalDrifts(int fromSize, IntegralSum[] laws)
    {
        var search = new SubsetSearch(table.Drifts[0], table.Control, laws, scheme: 0)
        {
            MinIndependence = MinIndependence,
        };
        var random = new SeededRandom(seed, SeededRandom.Purpose.FieldControls, index: -1);

        // Without one term of each law, no subset can be that law again.
        int[] pool = [.. _basic.Except(laws.Select(law => law.Terms[^1]))];
        double Draw(int size)
        {
            (IntegralSum sum, double ratio) = search.Fit([.. pool.OrderBy(_ => random.Uniform(0, 1)).Take(size)]);
            double noise = sum.Variance(table.Noise) / table.Block / sum.Variance(table.Drifts[0]);
            return Math.Sqrt(ratio * Math.Max(0, 1 - noise));
        }

        double least = double.PositiveInfinity;
        for (int size = fromSize; size <= Math.Min(MaxSize, pool.Length); size++)
        {
            IEnumerable<double> drifts = Enumerable.Range(0, Draws).Select(_ => Draw(size)).Where(double.IsFinite);
            least = Math.Min(least, drifts.DefaultIfEmpty().LowerQuartile());
            yield return least;
        }
    }
}
