using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Structures.Bodies;

/// <summary>How steady a quantity is along the series. Each figure is a share of how far its parts move.</summary>
/// <param name="Scatter">Its deviation, noise and all.</param>
/// <param name="Noise">The scatter that the columns' noise accounts for.</param>
/// <param name="Refuted">The least drift that the data shows beyond the noise.</param>
/// <param name="Bound">The most drift that the noise may hide.</param>
/// <param name="Trend">The part of the refuted drift that goes one way along a series.</param>
internal sealed record Steadiness(double Scatter, double Noise, double Refuted, double Bound, double Trend)
{
    /// <summary>A drift is shown when it stands this many standard errors clear of chance.</summary>
    private const double Deviations = 4;

    /// <summary>The noise levels are estimates, and may be low by this factor.</summary>
    private const double NoiseAllowance = 1.6;

    /// <summary>Means over more rows show a slower and smaller drift.</summary>
    private static readonly int[] BlockLengths = [1, 4, 16, 64];

    /// <param name="parts">Those that must cancel for it to be steady.</param>
    public static Steadiness Of(Signal quantity, double[][] parts, BodyMotion motion)
    {
        double[][] BySeries(double[] values) => [.. motion.Table.Ranges.Select(range => values[range])];

        double[] centred = motion.Centred(quantity.Values);
        double[][] series = BySeries(centred);
        double travel = Spans.Norm([.. parts.Select(motion.Deviation)]);
        double variance = Spans.Dot(centred, centred) / centred.Length;
        double noise = Spans.Dot(quantity.Noise, quantity.Noise) / centred.Length;
        (double Mean, double Error)[] slow = [.. BlockLengths.Select(length => Autocovariance(series, length))];
        double trend = TrendVariance(series);
        double beyondNoise = variance - NoiseAllowance * NoiseAllowance * noise;
        double refuted = slow.Select(part => part.Mean - Deviations * part.Error)
            .Append(beyondNoise)
            .Append(trend)
            .Max();

        // A drift is as slow as the parts that fail to cancel, so any length of block at which those still move bounds it.
        double[][][] moving = [.. parts.Select(motion.Centred).Select(BySeries)];
        double BoundOver(int length, (double Mean, double Error) own)
        {
            double ofParts = moving
                .Select(part => Autocovariance(part, length))
                .Sum(part => Math.Max(0, part.Mean - part.Error));
            return ofParts > 0
                ? Math.Sqrt((Math.Max(own.Mean, 0) + Deviations / 2 * own.Error) / ofParts)
                : double.PositiveInfinity;
        }

        double Share(double square) =>
            travel > 0 && double.IsFinite(variance) ? Math.Sqrt(Math.Max(0, square)) / travel : double.PositiveInfinity;

        return new(
            Share(variance),
            Share(noise),
            Share(refuted),
            Math.Min(Share(variance), Math.Max(Share(refuted), BlockLengths.Zip(slow, BoundOver).Min())),
            Share(trend)
        );
    }

    /// <summary>Of the means of neighbouring blocks. White noise adds nothing to it, and a drift adds its variance.</summary>
    private static (double Mean, double Error) Autocovariance(double[][] series, int length)
    {
        double sum = 0;
        double squares = 0;
        int count = 0;
        foreach (double[] values in series)
        {
            double before = 0;
            for (int first = 0; first + length <= values.Length; first += length)
            {
                double mean = 0;
                for (int row = first; row < first + length; row++)
                {
                    mean += values[row] / length;
                }

                sum += mean * before;
                squares += mean * before * mean * before;
                count += first > 0 ? 1 : 0;
                before = mean;
            }
        }

        return count > 0 ? (sum / count, Math.Sqrt(squares) / count) : (0, double.PositiveInfinity);
    }

    /// <summary>What straight lines explain beyond chance. Under white noise, each slope's square is χ² with one degree.</summary>
    private static double TrendVariance(double[][] series)
    {
        double explained = 0;
        List<double> chance = [];
        foreach (double[] values in series)
        {
            double[] ramp = [.. values.Select((_, row) => row - (values.Length - 1) / 2.0)];
            explained += Math.Pow(Spans.Dot(ramp, values), 2) / Spans.Dot(ramp, ramp);
            chance.Add(values.Zip(values.Skip(1), (a, b) => (b - a) * (b - a) / 2).Mean());
        }

        double margin = Deviations * Math.Sqrt(2 * chance.Sum(part => part * part)) + 2 * Deviations * chance.Max();
        return (explained - chance.Sum() - margin) / series.Sum(values => values.Length);
    }
}
