using Finde.Core.Discovery.Structures.Networks;
using Finde.Core.Numerics;
using Finde.Core.Text;
using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Finde.Core.Discovery.Judging;

/// <summary>Decides which sums of a reaction network's species are its conserved totals.</summary>
internal static class TotalPolicy
{
    /// <summary>Solvers keep linear invariants to rounding, or with an inexact Jacobian to this share of their size.</summary>
    public const double SolverError = 5e-8;

    /// <summary>A rival fits as well as a total if it scatters by up to this many times the total's error.</summary>
    public const double RivalError = 2;

    /// <summary>A weight counts the copies of a part in a species, or is a ratio of volumes.</summary>
    public const int MaxWeight = 200;

    /// <summary>Errors of rounding are not independent where a run is at rest, so their scatter may be this much larger.</summary>
    private const double MaxDeviations = 3;

    /// <summary>In order. Each gives the reason that a case breaks it, or null.</summary>
    private static readonly (string Name, Func<TotalCase, string?> Object)[] Rules =
    [
        ("drift", Drift),
        ("chance", Chance),
        ("creep", Creep),
        ("sign", Sign),
        ("large-weights", LargeWeights),
        ("hidden-species", HiddenSpecies),
        ("rival", Rival),
        ("symmetry", Symmetry),
        ("same-source", SameSource),
    ];

    public static IEnumerable<string> RuleNames => Rules.Select(rule => rule.Name);

    /// <summary>The first rule that the case breaks, or null if it is a total.</summary>
    public static (string Rule, string Reason)? Judge(TotalCase total) => Rules.FirstBroken(rule => rule(total));

    /// <summary>Whether the sum is constant beyond chance, on this run at least.</summary>
    public static bool Holds(TotalCase total) => (Drift(total) ?? Chance(total)) is null;

    /// <summary>Whether it is constant to within its rounding, a solver's error or the noise.</summary>
    public static bool IsSteady(Relation sum)
    {
        // The range of a solver's error is some times its scatter.
        const double RangePerScatter = 10;
        double solver = SolverError * sum.Size;
        return IsWithinNoise(sum)
            || ((IsExact(sum) || sum.Scatter <= solver) && sum.Range <= 2 * sum.Step + RangePerScatter * solver);
    }

    /// <summary>Whether rounding alone accounts for its changes.</summary>
    public static bool IsExact(Relation sum) =>
        sum.Scatter <= MaxDeviations * sum.Rounding && sum.LargestChange <= sum.Step;

    /// <summary>
    /// Whether the run seems to go on from an earlier equilibrium. Some constant sum has a value that a modeller chose,
    /// while another has a value that nobody chose, and creeps by more than a solver's arithmetic explains.
    /// </summary>
    public static bool BeginsAtRest(IEnumerable<Relation> constant)
    {
        const int ChosenDigits = 6;
        const double ArithmeticError = 1e-11;

        static bool IsChosen(Relation sum) =>
            Math.Abs(sum.Values[0] - Rounding.ToDigits(sum.Values[0], ChosenDigits)) <= sum.Step + sum.Range;

        Relation[] sums = [.. constant.Where(sum => sum is { IsNonNegative: true, Noise: 0 })];
        return sums.Any(IsChosen)
            && sums.Any(sum => !IsChosen(sum) && !IsExact(sum) && sum.Range > ArithmeticError * sum.Size);
    }

    /// <summary>
    /// Whether each term of a fitted law still moves without its few most extreme rows. One that does not has its weight
    /// from those rows alone, and so fits a fast transient whatever the law.
    /// </summary>
    /// <param name="terms">[term][row], with their weights.</param>
    public static bool RestsOnManyRows(double[][] terms)
    {
        const double ExtremeShare = 0.05;
        const double MinMotionLeft = 0.01;
        return terms.All(values =>
            values.Quantile(1 - ExtremeShare) - values.Quantile(ExtremeShare)
            >= MinMotionLeft * (values.Max() - values.Min())
        );
    }

    /// <summary>Noise changes as much from one row to the next as over the whole run. A drift does not.</summary>
    private static bool IsWithinNoise(Relation sum)
    {
        const double StandardErrors = 2;
        return sum.Scatter < MaxDeviations * sum.Noise
            && sum.Scatter <= sum.Jitter * (1 + StandardErrors / Math.Sqrt(sum.Values.Length));
    }

    private static string? Drift(TotalCase total) =>
        IsSteady(total.Sum) ? null : $"It drifts by {Humanize.Percent(total.Sum.Drift)}, which is more than its error.";

    /// <summary>
    /// A part of a network that starts at equilibrium stays there, but only as closely as it began. Its sums can be
    /// combined so that their creep cancels, so no sum of its species is safe.
    /// </summary>
    private static string? Creep(TotalCase total) =>
        total.Sum.Members.Any(total.Resting.Contains)
            ? "Its species seem to have begun near an equilibrium, which keeps more sums steady than the totals."
            : null;

    /// <summary>
    /// There are 2^b sums that take b bits to write, so one of them explains b bits by chance. Members that move together
    /// cancel with some weights or other, so the weights must also pay for themselves.
    /// </summary>
    private static string? Chance(TotalCase total)
    {
        const double MarginOfSum = 8;
        const double MarginOfWeights = 4;
        Relation sum = total.Sum;

        static string? Shortfall(double explained, double needed) =>
            explained >= needed
                ? null
                : Invariant($"It explains {explained:0} bits of the data, and needs {needed:0} to rule out chance.");

        return sum.Weights.Max() > MaxWeight
            ? Invariant($"It has a weight above {MaxWeight}.")
            : Shortfall(total.Surprise.AmongAll(sum), Weights.Bits(sum.Weights) + MarginOfSum)
                ?? Shortfall(total.Surprise.AmongMembers(sum), Weights.BitsGivenMembers(sum.Weights) + MarginOfWeights);
    }

    /// <summary>A total counts something. Differences also stay constant through equal rates and symmetric starts.</summary>
    private static string? Sign(TotalCase total) =>
        total.Sum.IsNonNegative ? null : "It has negative weights, so equal rates or a symmetric start may explain it.";

    /// <summary>Some species holds few copies of what is counted. A ratio such as 53 to 92 is one of rate constants.</summary>
    private static string? LargeWeights(TotalCase total)
    {
        const int MaxLeastWeight = 5;
        return total.Sum.Members.Min(i => total.Sum.Weights[i]) <= MaxLeastWeight
            ? null
            : "All of its weights are large, so they may be the ratio of two rates.";
    }

    private static string? HiddenSpecies(TotalCase total) =>
        total.Hidden.Length == 0
            ? null
            : "The data is too coarse to give the weight of "
                + total.Hidden.Select(i => total.Names[i]).ToArray().Abbreviated(end: ".");

    private static string? Rival(TotalCase total) =>
        total.Rivals.Any(rival => IsAboutAsSimple(rival, total.Sum))
            ? "Other weights, about as simple, fit the data as well."
            : null;

    /// <summary>A rival that takes many more bits to write is that much less likely.</summary>
    private static bool IsAboutAsSimple(Relation rival, Relation sum)
    {
        const double Margin = 10;
        return Weights.Bits(rival.Weights) <= Weights.Bits(sum.Weights) + Margin;
    }

    /// <summary>
    /// A difference of products that starts at zero stays there whenever equal rates act on it, and can then be added to
    /// any total. The parts of a species that splits also have one source, but agree on each species that they share.
    /// </summary>
    private static string? SameSource(TotalCase total)
    {
        Relation sum = total.Sum;
        bool Disputes(Relation other)
        {
            if (sum.Sources is not [int source, ..] || !other.Sources.SequenceEqual(sum.Sources))
            {
                return false;
            }

            bool Agree(int i) => sum.Weights[i] * other.Weights[source] == other.Weights[i] * sum.Weights[source];

            return sum.Sources.All(Agree) && sum.Members.Any(i => other.Weights[i] != 0 && !Agree(i));
        }

        // Only a plain count of species outranks the sums that dispute it. Other weights are as likely to be the accident.
        bool Yields(Relation other) =>
            LargeWeights(total with { Sum = other }) is not null
            || (
                sum.Weights.Max() == 1
                && (!IsAboutAsSimple(other, sum) || total.Others.Any(plain => IsLopsided(other, plain)))
            );

        return total.Others.Any(other => Disputes(other) && !Yields(other))
            ? "Another constant sum counts the same starting species, and weighs their products differently."
            : null;
    }

    /// <summary>
    /// Where A = B throughout, the total A + B + C makes 2A + C constant as well. And two like modules with like starts
    /// can exchange their species.
    /// </summary>
    private static string? Symmetry(TotalCase total) =>
        total.BrokenSymmetries > 1 || total.Others.Any(other => IsLopsided(total.Sum, other))
            ? "Some species keep in proportion on this run, so their weights can be shared out in other ways."
            : null;

    /// <summary>Whether the sum is a multiple of a plainer one, with some members' weight moved on to the others.</summary>
    private static bool IsLopsided(Relation sum, Relation plain)
    {
        if (!Array.TrueForAll(sum.Members, i => plain.Weights[i] > 0) || plain.SquaredLength >= sum.SquaredLength)
        {
            return false;
        }

        bool HasSameValue(int shared)
        {
            (int own, int other) = (sum.Weights[shared], plain.Weights[shared]);
            double difference = other * sum.Values[0] - own * plain.Values[0];
            return Math.Abs(difference) <= other * (sum.Step + sum.Range) + own * (plain.Step + plain.Range);
        }

        return sum.Members.Any(HasSameValue);
    }
}
