namespace Finde.Core.Tuning;

/// <summary>
/// A candidate's score at one rung. Higher is better, and <paramref name="TieBreak"/> decides between equals.
/// </summary>
internal readonly record struct Merit(double Score, double TieBreak = 0)
{
    public bool HasDiverged => double.IsNegativeInfinity(Score);

    /// <summary>Whether its training has brought nothing. This decides no rank.</summary>
    public bool HasLearnedNothing { get; init; }

    /// <summary>Below every score. Among those that diverged, the one that lasted longer is better.</summary>
    public static Merit Diverged(int iteration) => new(double.NegativeInfinity, iteration);

    /// <summary>For sorting the best first, and among equals the earlier candidate.</summary>
    public (double, double, int) Order(int candidate) => (-Score, -TieBreak, candidate);
}
