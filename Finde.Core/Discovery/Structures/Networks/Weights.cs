using MathNet.Numerics;

namespace Finde.Core.Discovery.Structures.Networks;

/// <summary>Arithmetic on vectors of whole weights, one for each species.</summary>
internal static class Weights
{
    public static IEqualityComparer<int[]> Comparer { get; } =
        EqualityComparer<int[]>.Create(
            (x, y) => x.AsSpan().SequenceEqual(y),
            weights => weights.Aggregate(0, (hash, weight) => unchecked(31 * hash + weight))
        );

    /// <summary>The species whose weight is not zero.</summary>
    public static int[] Members(int[] weights) => [.. Enumerable.Range(0, weights.Length).Where(i => weights[i] != 0)];

    public static bool IsNonNegative(int[] weights) => Array.TrueForAll(weights, weight => weight >= 0);

    /// <summary>a·x + b·y.</summary>
    public static int[] Combine(int a, int[] x, int b, int[] y)
    {
        var sum = new int[x.Length];
        for (int i = 0; i < sum.Length; i++)
        {
            sum[i] = a * x[i] + b * y[i];
        }

        return sum;
    }

    /// <summary>Without a common factor.</summary>
    public static int[] Primitive(int[] weights)
    {
        int factor = (int)weights.Aggregate(0L, (common, weight) => Euclid.GreatestCommonDivisor(common, weight));
        return factor <= 1 ? weights : Array.ConvertAll(weights, weight => weight / factor);
    }

    /// <summary>Without a common factor, and with the sign that makes most of the weight positive.</summary>
    public static int[] Normal(int[] weights)
    {
        int lead = weights.Sum() is not 0 and int sum ? sum : Array.Find(weights, weight => weight != 0);
        return Primitive(lead < 0 ? Array.ConvertAll(weights, weight => -weight) : weights);
    }

    /// <summary>The bits that it takes to say which species are members, and with what weights.</summary>
    public static double Bits(int[] weights)
    {
        int members = weights.Count(weight => weight != 0);
        return SpecialFunctions.BinomialLn(weights.Length, members) / Math.Log(2) + BitsGivenMembers(weights);
    }

    /// <summary>The bits that it takes to name the weights that occur, and to deal them out among the members.</summary>
    public static double BitsGivenMembers(int[] weights)
    {
        KeyValuePair<int, int>[] counts = [.. weights.Where(weight => weight != 0).CountBy(weight => weight)];
        double dealing =
            SpecialFunctions.FactorialLn(counts.Sum(count => count.Value))
            - counts.Sum(count => SpecialFunctions.FactorialLn(count.Value));
        double naming = counts.Sum(count => 1 + 2 * Math.Log2(Math.Abs(count.Key))) - 1;
        return dealing / Math.Log(2) + naming;
    }
}
