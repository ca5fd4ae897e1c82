using System.Globalization;

namespace Finde.Core.Numerics;

/// <summary>Rounds fitted numbers to the digits that mean something.</summary>
internal static class Rounding
{
    private const int MaxDigits = 10;

    /// <summary>The ratios below which two weights are tried as one, the boldest first.</summary>
    private static readonly double[] Gaps = [1.3, 1.12, 1.05, 1.02, 1.005];

    public static double ToDigits(double value, int digits) =>
        double.Parse(value.ToString($"E{digits - 1}", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);

    /// <summary>
    /// Scales the weights so that one is 1, and rounds each as far as <paramref name="holds"/> allows. Of the ways to
    /// do so, the one with the fewest digits.
    /// </summary>
    public static double[] Weights(double[] weights, Func<double[], bool> holds)
    {
        // Like terms have one coefficient more often than not.
        weights = Gaps.Select(gap => Tied(weights, gap)).FirstOrDefault(holds, weights);

        double[] RoundedAbout(double unit)
        {
            // First all together, since the terms' errors are tied to one another, and then each as much further as it
            // can go.
            double[] All(int digits) => [.. weights.Select(weight => ToDigits(weight / unit, digits))];

            int common = Enumerable.Range(1, MaxDigits).FirstOrDefault(digits => holds(All(digits)), MaxDigits);
            double[] scaled = All(common);
            for (int i = 0; i < scaled.Length; i++)
            {
                double[] One(int digits) =>
                    [
                        .. scaled.Select(weight =>
                            Math.Abs(weight) == Math.Abs(scaled[i]) ? ToDigits(weight, digits) : weight
                        ),
                    ];

                scaled = Enumerable.Range(1, Digits(scaled[i]) - 1).Select(One).FirstOrDefault(holds, scaled);
            }

            return scaled;
        }

        static (int, double) Length(double[] rounded) =>
            (rounded.Sum(weight => Math.Abs(weight) == 1 ? 0 : Digits(weight)), rounded.Sum(Math.Abs));

        return weights
            .Where(weight => weight != 0)
            .DistinctBy(weight => ToDigits(Math.Abs(weight), 2))
            .Select(RoundedAbout)
            .MinBy(Length)!;
    }

    public static int Digits(double value) =>
        Enumerable.Range(1, MaxDigits).FirstOrDefault(digits => ToDigits(value, digits) == value, MaxDigits);

    /// <summary>
    /// Each weight's size becomes the mean of its cluster. A cluster ends where the next size is larger by more than
    /// the gap.
    /// </summary>
    private static double[] Tied(double[] weights, double gap)
    {
        List<List<double>> clusters = [];
        foreach (double size in weights.Select(Math.Abs).Order())
        {
            if (clusters.Count == 0 || size > gap * clusters[^1][^1])
            {
                clusters.Add([]);
            }

            clusters[^1].Add(size);
        }

        return
        [
            .. weights.Select(weight =>
                Math.Sign(weight) * clusters.First(cluster => cluster.Contains(Math.Abs(weight))).Average()
            ),
        ];
    }
}
