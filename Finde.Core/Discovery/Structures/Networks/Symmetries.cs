using Finde.Core.Discovery.Judging;

namespace Finde.Core.Discovery.Structures.Networks;

/// <summary>
/// Twins are species that are equal throughout, as a symmetric start makes them. The data cannot tell how a total's
/// weight is shared between them.
/// </summary>
internal sealed class Symmetries
{
    private readonly int[][] _twins;

    public Symmetries(Concentrations data)
    {
        bool AreTwins(int first, int second)
        {
            (Species x, Species y) = (data.Species[first], data.Species[second]);
            double margin = x.Step + y.Step + TotalPolicy.SolverError * x.Peak;
            return Math.Abs(x.Peak - y.Peak) <= margin
                && x.Values.Zip(y.Values).All(pair => Math.Abs(pair.First - pair.Second) <= margin);
        }

        int[] all = [.. Enumerable.Range(0, data.Count)];
        IEnumerable<int[]> groups = all.GroupBy(i => all.First(other => AreTwins(other, i)))
            .Select(set => set.ToArray());
        _twins = [.. groups.Where(set => set.Length > 1)];
    }

    /// <summary>How many sets of twins have unequal weights.</summary>
    public int Broken(int[] weights) => _twins.Count(set => set.Any(i => weights[i] != weights[set[0]]));

    /// <summary>The multiple of a sum in which twins share their weight equally.</summary>
    public int[] Shared(int[] weights)
    {
        foreach (int[] set in _twins.Where(_ => weights.Max() <= TotalPolicy.MaxWeight))
        {
            int sum = set.Sum(i => weights[i]);
            int[] scaled = Array.ConvertAll(weights, weight => weight * set.Length);
            Array.ForEach(set, i => scaled[i] = sum);
            weights = Weights.Primitive(scaled);
        }

        return weights;
    }
}
