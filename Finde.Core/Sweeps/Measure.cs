using Finde.Core.Statistics;
using Finde.Core.Trials;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Sweeps;

/// <summary>One of the two measures, and the statistics of a cell's trials on it.</summary>
/// <param name="IsError">
/// An error is better when lower, and varies by factors, so its statistics are those of its logarithm.
/// </param>
/// <param name="MinGain">
/// The least gain worth a mark: for an error as a logarithm, and otherwise as a difference.
/// </param>
internal sealed record Measure(
    Func<Scores, double?> Of,
    Func<TrialRow, SeriesScores?> BySeries,
    bool IsError,
    double MinGain
)
{
    /// <summary>
    /// Projecting out a linear invariant lowers every error by a hair, which is significant and of no interest.
    /// </summary>
    public static Measure OneStep { get; } =
        new(scores => scores.OneStep, trial => trial.OneStepBySeries, IsError: true, MinGain: 0.02);

    public static Measure Vpt { get; } =
        new(scores => scores.Vpt, trial => trial.VptBySeries, IsError: false, MinGain: 0.005);

    /// <summary>The test scores' median, deviation and 95% interval.</summary>
    public CellScore Summarize(TrialRow[] trials)
    {
        Summary summary = Summary.Of(trials.Select(trial => Of(trial.Test)));
        SeedScore[] seeds = [.. trials.Select(SeedScoreOf).OfType<SeedScore>()];
        if (summary.Median is not { } median || seeds.Length == 0 || TwoWayBootstrap.HalfWidth(seeds) is not { } width)
        {
            return new(summary.Median, summary.Std);
        }

        return IsError
            ? new(median, summary.Std, median * Math.Exp(-width), Math.Min(median * Math.Exp(width), double.MaxValue))
            : new(median, summary.Std, Math.Max(0, median - width), Math.Min(1, median + width));
    }

    /// <summary>Higher is better.</summary>
    public double? Merit(Scores scores) => IsError ? -Of(scores) : Of(scores);

    /// <summary>
    /// Whether the 95% interval of the differences, paired by seed and by series, lies on the better side of zero. One
    /// seed supports nothing, and nor do the survivors of a model that diverges more often.
    /// </summary>
    public bool Beats(Cell cell, Cell baseline)
    {
        var pairs = cell
            .Trials.Join(
                baseline.Trials,
                trial => trial.Seed,
                trial => trial.Seed,
                (own, other) => (Own: SeedScoreOf(own), Other: SeedScoreOf(other))
            )
            .ToArray();
        SeedScore[] gains =
        [
            .. pairs
                .Where(pair => pair is (not null, not null))
                .Select(pair => IsError ? pair.Other! - pair.Own! : pair.Own! - pair.Other!),
        ];
        if (gains.Length < 2 || cell.Count(TrialState.Diverged) > baseline.Count(TrialState.Diverged))
        {
            return false;
        }

        double gain = gains.Select(seed => seed.Value).Median();
        return gain >= MinGain && gain > TwoWayBootstrap.HalfWidth(gains) && Merit(cell.Test) > Merit(baseline.Test);
    }

    private SeedScore? SeedScoreOf(TrialRow trial)
    {
        if (Of(trial.Test) is not { } value || (IsError && value <= 0))
        {
            return null;
        }

        double[] influence = BySeries(trial) is { } series ? Influence(series) : [];
        return IsError ? new(Math.Log(value), [.. influence.Select(change => change / value)]) : new(value, influence);
    }

    /// <summary>Of each series on their weighted mean.</summary>
    private static double[] Influence(SeriesScores series)
    {
        double[] weights = [.. series.Values.Select((_, i) => (double)(series.Weights?[i] ?? 1))];
        double total = weights.Sum();
        double mean = series.Values.Zip(weights, (value, weight) => weight * value).Sum() / total;
        return [.. series.Values.Zip(weights, (value, weight) => weight / total * (value - mean))];
    }
}
