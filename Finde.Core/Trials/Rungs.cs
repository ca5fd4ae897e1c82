namespace Finde.Core.Trials;

/// <summary>
/// The iterations at which a search scores a candidate. A candidate follows the learning-rate schedule of its whole
/// training from the start, so one that passes every rung has the weights of an uninterrupted trial.
/// </summary>
internal static class Rungs
{
    /// <summary>Each rung is this many times as far as the last, and one candidate in this many reaches it.</summary>
    public const int ReductionFactor = 3;

    /// <summary>A ninth, a third and the whole.</summary>
    public const int Count = 3;

    /// <summary>
    /// At a rung the rate is still near its peak, and the noise of its steps hides how much a large rate has learned.
    /// So a copy is scored, after its rate has been taken to zero over this share of the iterations so far.
    /// docs/search.md has the measurement. It is part of the numerics version.
    /// </summary>
    private const double CoolDownShare = 0.1;

    /// <param name="rung">Counts from 0.</param>
    public static int Iteration(int rung, int iterations)
    {
        int divisor = (int)Math.Pow(ReductionFactor, Count - 1 - rung);
        return Math.Max(1, iterations / divisor);
    }

    /// <summary>The same candidate at the rung before, if there is one.</summary>
    public static TrialSettings? Previous(TrialSettings settings)
    {
        IEnumerable<int> rungs = Enumerable.Range(0, Count).Select(rung => Iteration(rung, settings.Iterations));
        int previous = rungs.LastOrDefault(iteration => iteration < settings.ScoreAt);
        return previous == 0 ? null : settings with { ScoreAt = previous };
    }

    /// <summary>How many iterations the scored copy trains beyond its rung.</summary>
    public static int CoolDown(TrialSettings settings) =>
        Math.Min((int)(CoolDownShare * settings.LastIteration), settings.Iterations - settings.LastIteration);
}
