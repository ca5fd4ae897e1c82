using Finde.Core.Numerics;

namespace Finde.Core.Tuning;

/// <summary>
/// Random search that leaves no gaps: Halton's sequence with Owen's nested scrambling. Each point is uniform, and any
/// bᵏ consecutive ones put one in each bᵏ-th of the dimension whose base is b.
/// </summary>
internal sealed class HaltonSampler(int dimensions, int seed) : ISampler
{
    /// <summary>
    /// Twenty times the most candidates that a search may have, so that it finds the last untried one.
    /// </summary>
    private const int MaxProposals = 20_000;

    /// <summary>Digits that are worth less than this are left out.</summary>
    private const double Resolution = 1e-7;

    private readonly int[] _bases = [.. Enumerable.Range(2, int.MaxValue - 2).Where(IsPrime).Take(dimensions)];

    public bool Adapts(int index) => false;

    public IEnumerable<double[]> Propose(int index, Evidence evidence) =>
        Enumerable.Range(index, MaxProposals).Select(Point);

    private static bool IsPrime(int number) => Enumerable.Range(2, number - 2).All(factor => number % factor != 0);

    private double[] Point(int index) => [.. _bases.Select(radix => RadicalInverse(index, radix))];

    /// <summary>
    /// Mirrors the index's digits about the point, permuting each in a way that those before it decide.
    /// </summary>
    private double RadicalInverse(int index, int radix)
    {
        Span<int> permutation = stackalloc int[radix];
        double position = 0;
        long prefix = 1;
        for (double worth = 1.0 / radix; worth > Resolution; worth /= radix)
        {
            var random = new SeededRandom(seed, SeededRandom.Purpose.HaltonScrambling, (prefix << 8) + radix);
            for (int i = 0; i < radix; i++)
            {
                int other = random.Below(i + 1);
                permutation[i] = permutation[other];
                permutation[other] = i;
            }

            (index, int digit) = Math.DivRem(index, radix);
            position += worth * permutation[digit];
            prefix = prefix * radix + digit;
        }

        return position;
    }
}
