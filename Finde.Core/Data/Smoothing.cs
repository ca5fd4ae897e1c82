using Finde.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Finde.Core.Data;

/// <summary>Local polynomial fits in time (Savitzky and Golay, 1964), which allow uneven steps.</summary>
internal static class Smoothing
{
    /// <summary>The sample on which a window is chosen, which bounds the time that takes.</summary>
    private const int SampleSeries = 8;
    private const int SampleSteps = 500;

    private const int Degree = 4;

    /// <summary>The window that fits a polynomial exactly, and so changes nothing.</summary>
    public const int MinHalfWidth = Degree / 2;

    /// <summary>The windows that are tried, each about half as wide again as the last.</summary>
    private static readonly int[] HalfWidths = [MinHalfWidth, 4, 6, 9, 13, 20, 30, 45, 70];

    /// <summary>
    /// The half-width with the least error to be expected, by Stein's estimate on a sample: the residual, plus twice
    /// the noise variance times the weight that a point has in its own fit.
    /// </summary>
    public static int ChooseHalfWidth(Trajectories data, double[] noise, double[] deviation)
    {
        IReadOnlyList<Series> sample = data.Longest(SampleSeries, SampleSteps).Series;
        double Risk(int halfWidth)
        {
            double ownWeight = halfWidth == MinHalfWidth ? 1 : OwnWeight(halfWidth);
            double risk = 0;
            foreach (Series series in sample)
            {
                double[] fitted = Fit(series, halfWidth).Values;
                for (int at = 0; at < fitted.Length; at++)
                {
                    int i = at % noise.Length;
                    double residual = fitted[at] - series.States[at];
                    double expected = residual * residual + 2 * ownWeight * noise[i] * noise[i];
                    risk += deviation[i] > 0 ? expected / (deviation[i] * deviation[i]) : 0;
                }
            }

            return risk;
        }

        return HalfWidths.MinBy(Risk);
    }

    /// <summary>
    /// About the weight that a point has in the quartic centred on it, which is also the share of the noise's variance
    /// that is left.
    /// </summary>
    public static double OwnWeight(int halfWidth) => Math.Min(1, 3.55 / (2 * halfWidth + 1));

    /// <summary>The fitted states and their rates of change, both [steps + 1, N].</summary>
    public static (double[] Values, double[] Rates) Fit(Series series, int halfWidth)
    {
        int n = series.Dimension;
        int length = Math.Min(2 * halfWidth + 1, series.Steps + 1);
        double[] values = new double[series.States.Length];
        double[] rates = new double[series.States.Length];
        double[] times = series.Times();
        double[] offsets = new double[length];
        double[] fitted = new double[length];
        Matrix<double>? weights = null;
        for (int step = 0; step <= series.Steps; step++)
        {
            int first = Math.Clamp(step - halfWidth, 0, series.Steps + 1 - length);
            double span = times[first + length - 1] - times[first];
            double moved = 0;
            for (int j = 0; j < length; j++)
            {
                offsets[j] = (times[first + j] - times[step]) / span;
                moved = Math.Max(moved, Math.Abs(offsets[j] - fitted[j]));
            }

            // Even steps need the weights only once.
            if (weights is null || moved > 1e-7)
            {
                var powers = Matrix<double>.Build.Dense(length, Math.Min(Degree + 1, length), (j, power) =>
                    Math.Pow(offsets[j], power)
                );
                weights = powers.TransposeThisAndMultiply(powers).LU().Solve(powers.Transpose());
                offsets.CopyTo(fitted, 0);
            }

            for (int j = 0; j < length; j++)
            {
                Spans.AddScaled(series[first + j], weights[0, j], values.Row(step, n));
                Spans.AddScaled(series[first + j], weights[1, j] / span, rates.Row(step, n));
            }
        }

        return (values, rates);
    }
}
