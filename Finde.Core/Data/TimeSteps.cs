using MathNet.Numerics.Statistics;
using static System.FormattableString;

namespace Finde.Core.Data;

internal enum Spacing
{
    Even,

    /// <summary>Most steps are about the median, as with jitter or dropped frames.</summary>
    Jittered,

    /// <summary>Each step is the same multiple of the one before.</summary>
    Logarithmic,
    Uneven,
}

/// <summary>The times between some measurements' rows.</summary>
internal sealed record TimeSteps(double Median, double Min, double Max, Spacing Spacing)
{
    /// <summary>Steps that differ by less would look the same at the four digits that are printed.</summary>
    private const double EvenRatio = 1.001;

    /// <summary>Values are alike if their middle half spans less than this share of their median.</summary>
    private const double MaxSpread = 0.25;

    /// <summary>The steps, from the first, that show the spacing.</summary>
    private const int SampleSteps = 100_000;

    public static TimeSteps Of(Trajectories data)
    {
        static IEnumerable<double> Growths(Series series) =>
            series.Intervals.Zip(series.Intervals.Skip(1), (before, after) => Math.Log(after / before));

        IEnumerable<double> steps = data.Series.SelectMany(series => series.Intervals);
        (double min, double max) = (steps.Min(), steps.Max());
        Spacing spacing =
            max <= EvenRatio * min ? Spacing.Even
            : AreAlike(steps) ? Spacing.Jittered
            : AreAlike(data.Series.SelectMany(Growths)) ? Spacing.Logarithmic
            : Spacing.Uneven;
        return new(data.MedianStep(), min, max, spacing);
    }

    /// <summary>As in "steps of 0.1". The median is given only where it is the usual step.</summary>
    public string Describe() =>
        Spacing switch
        {
            Spacing.Even => Invariant($"steps of {Median:g4}"),
            Spacing.Jittered => Invariant($"steps of {Median:g4} (from {Min:g4} to {Max:g4})"),
            Spacing.Logarithmic => Invariant($"logarithmic steps from {Min:g4} to {Max:g4}"),
            _ => Invariant($"uneven steps from {Min:g4} to {Max:g4}"),
        };

    private static bool AreAlike(IEnumerable<double> values)
    {
        double[] sample = [.. values.Take(SampleSteps)];
        return sample.InterquartileRange() < MaxSpread * sample.Median();
    }
}
