using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Data;

/// <summary>
/// The white noise in each column. A divided difference of high order, with its weights scaled to unit length, all but
/// removes a smooth signal and leaves such noise as it is. The median makes it blind to spikes and gaps.
/// </summary>
internal static class Noise
{
    /// <summary>High enough to remove a signal with six samples to a period. The windows bound the time.</summary>
    private const int MaxOrder = 16;
    private const int MaxWindows = 4000;

    /// <summary>The median of |x| for a standard normal x.</summary>
    private const double MedianOfNormal = 0.6745;

    /// <summary>Standard deviations, in the data's units.</summary>
    public static double[] Estimate(Trajectories data, int maxOrder = MaxOrder)
    {
        double[] inTime = Estimate(data, maxOrder, window => window.Times());
        if (TimeSteps.Of(data).Spacing != Spacing.Logarithmic)
        {
            return inTime;
        }

        // What is sampled over decades is often smoother in log t, which the rows count. Signal only adds to an estimate.
        static double[] Rows(Series window) => [.. Enumerable.Range(0, window.Steps + 1).Select(row => (double)row)];

        return [.. inTime.Zip(Estimate(data, maxOrder, Rows), double.MinNumber)];
    }

    /// <param name="axis">Where a window's rows stand, from 0.</param>
    private static double[] Estimate(Trajectories data, int maxOrder, Func<Series, double[]> axis)
    {
        int order = Math.Min(maxOrder, data.Series.Max(series => series.Steps + 1) / 2);
        int every = Math.Max(1, data.Pairs / MaxWindows);
        int seen = 0;
        List<double>[] sizes = [.. Enumerable.Range(0, data.Dimension).Select(_ => new List<double>())];
        foreach (Series series in data.Series)
        {
            for (int first = 0; first + order <= series.Steps; first++)
            {
                if (seen++ % every == 0)
                {
                    double[] weights = Weights(axis(series.Slice(first, order)));
                    for (int i = 0; i < sizes.Length; i++)
                    {
                        double difference = weights
                            .Select((weight, j) => weight * (series[first + j][i] - series[first][i]))
                            .Sum();
                        sizes[i].Add(Math.Abs(difference));
                    }
                }
            }
        }

        return [.. sizes.Select(column => column.Median() / MedianOfNormal)];
    }

    private static double[] Weights(double[] times)
    {
        double Weight(double time, int index)
        {
            IEnumerable<double> others = times.Where((_, other) => other != index);
            return 1 / others.Aggregate(1.0, (product, other) => product * (time - other) / times[^1]);
        }

        double[] weights = [.. times.Select(Weight)];
        double length = Spans.Norm(weights);
        return [.. weights.Select(weight => weight / length)];
    }
}
