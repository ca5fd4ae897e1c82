using Finde.Core.Numerics;

namespace Finde.Tests.Support;

internal static class Numeric
{
    /// <summary>Element by element, within an absolute tolerance. NaN is close to nothing.</summary>
    public static void AssertClose(IReadOnlyList<double> expected, IReadOnlyList<double> actual, double tolerance)
    {
        Assert.Equal(expected.Count, actual.Count);
        for (int i = 0; i < expected.Count; i++)
        {
            if (!(Math.Abs(expected[i] - actual[i]) <= tolerance))
            {
                Assert.Fail($"Element {i} is {actual[i]:R}, not within {tolerance} of {expected[i]:R}.");
            }
        }
    }

    public static double[] Random(int count, int seed, double deviation = 1)
    {
        var random = new SeededRandom(seed, SeededRandom.Purpose.Batch);
        return [.. Enumerable.Range(0, count).Select(_ => random.Normal(0, deviation))];
    }
}
