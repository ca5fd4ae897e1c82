using Finde.Core.Numerics;

namespace Finde.Core.Data;

/// <summary>
/// Some inputs as functions of time. A model holds each input at its mean over a step. That errs by a multiple of Δt³
/// times a derivative of the input, and such errors cancel along a rollout.
/// </summary>
/// <param name="samples">The inputs' columns alone.</param>
/// <param name="isStepped">For each input, whether it keeps a row's value until the next row, or runs straight to it.</param>
internal sealed class InputCourse(Series samples, bool[] isStepped)
{
    /// <summary>A time this share of a step short of a row counts as that row's, since both are rounded sums.</summary>
    private const double TimeRounding = 1e-6;

    /// <summary>Of the samples, from 0.</summary>
    public double[] Times { get; } = samples.Times();

    /// <summary>Whether it goes on for ever, and so has no times of its own.</summary>
    public bool IsEndless { get; private init; }

    public Series Samples => samples;

    /// <summary>Inputs that never change.</summary>
    public static InputCourse Constant(double[] values) =>
        new(new Series([.. values, .. values], [double.MaxValue]), new bool[values.Length]) { IsEndless = true };

    /// <summary>The series together decide which inputs are stepped.</summary>
    public static InputCourse[] OfEach(IReadOnlyList<Series> all)
    {
        bool[] isStepped = AreStepped(all);
        return [.. all.Select(series => new InputCourse(series, isStepped))];
    }

    /// <summary>
    /// A controller's output jumps, so its second differences are larger than its first. Those of a smooth signal are
    /// smaller, from six samples a period.
    /// </summary>
    public static bool[] AreStepped(IReadOnlyList<Series> all)
    {
        bool IsStepped(int input)
        {
            double firstDifferences = 0;
            double secondDifferences = 0;
            foreach (Series series in all)
            {
                for (int row = 1; row < series.Steps; row++)
                {
                    double before = series[row][input] - series[row - 1][input];
                    double after = series[row + 1][input] - series[row][input];
                    firstDifferences += (before * before + after * after) / 2;
                    secondDifferences += (after - before) * (after - before);
                }
            }

            return secondDifferences > firstDifferences;
        }

        return [.. Enumerable.Range(0, all[0].Dimension).Select(IsStepped)];
    }

    /// <summary>How many whole steps of this length it covers.</summary>
    public double StepsOf(double length) => Math.Floor(Times[^1] / length + TimeRounding);

    public double[] At(double time)
    {
        int step = StepAt(time);
        double share = (time - Times[step]) / samples.Intervals[step];
        return share < 1 - TimeRounding ? Within(step, Math.Max(0, share)) : samples[step + 1].ToArray();
    }

    public double[] Mean(double from, double to)
    {
        var mean = new double[isStepped.Length];
        double covered = 0;
        for (int step = StepAt(from); step < samples.Steps && Times[step] < to; step++)
        {
            double start = Math.Max(from, Times[step]);
            double length = Math.Min(to, Times[step + 1]) - start;
            double middle = (start + length / 2 - Times[step]) / samples.Intervals[step];
            Spans.AddScaled(Within(step, middle), length, mean);
            covered += length;
        }

        return covered > 0 ? Array.ConvertAll(mean, sum => sum / covered) : At(from);
    }

    private int StepAt(double time)
    {
        int found = Array.BinarySearch(Times, time);
        return Math.Clamp(found >= 0 ? found : ~found - 1, 0, samples.Steps - 1);
    }

    /// <param name="share">How far into the step.</param>
    private double[] Within(int step, double share)
    {
        double[] values = samples[step].ToArray();
        for (int i = 0; i < values.Length; i++)
        {
            values[i] += isStepped[i] ? 0 : share * (samples[step + 1][i] - values[i]);
        }

        return values;
    }
}
