using Finde.Core.Discovery.Observed;
using Finde.Core.Numerics;
using Finde.Core.Statistics;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Testing;

/// <summary>
/// Measures a quantity's drift along the training and validation series, and tests it against the noise.
/// </summary>
internal sealed class ConservationTest(Observations data)
{
    /// <summary>
    /// The noise estimate is good to a few percent, and the quantity's own finest scale may exceed it by this factor in
    /// variance.
    /// </summary>
    private const double NoiseMargin = 1.3;

    /// <summary>
    /// A row is an outlier if it stands this many deviations from both of its neighbours, on the same side.
    /// </summary>
    private const double OutlierDeviations = 5;

    /// <summary>
    /// More outliers than this share of the rows, or of the series' first rows, are evidence and not accidents.
    /// </summary>
    private const double MaxOutlierShare = 0.01;
    private const double MaxOutlyingStarts = 0.1;

    /// <summary>
    /// No row weighs more than this many typical ones, so that a point where the gradient vanishes does not decide
    /// alone.
    /// </summary>
    private const double MaxWeight = 25;

    /// <summary>
    /// Levels differ between series if their scatter is this many times what drift and noise could give them.
    /// </summary>
    private const double MinVariation = 2;

    private const double MedianOfNormal = 0.6745;

    /// <param name="spread">
    /// How far the quantity's terms vary, taken apart. It bounds how far a steep one, such as a sine, could move.
    /// </param>
    /// <param name="comparisons">How many candidates have been tested so far.</param>
    /// <returns>Null if the quantity is undefined on some row.</returns>
    public Assessment? Assess(Quantity quantity, double spread, KnownDirections known, int comparisons)
    {
        if (
            !Spans.AllFinite(quantity.Values)
            || !Spans.AllFinite(quantity.NoiseVariance)
            || !(quantity.NoiseVariance.Median() > 0)
        )
        {
            return null;
        }

        Panel panel = data.Judged;
        double[] weights = Weights(quantity.NoiseVariance);
        HashSet<int> outliers = Outliers(quantity.Values, weights);
        var spectrum = new HaarSpectrum();
        double squares = 0;
        List<double> levels = [];
        foreach (Range range in panel.Ranges)
        {
            int[] rows =
            [
                .. Enumerable
                    .Range(range.Start.Value, range.End.Value - range.Start.Value)
                    .Where(row => !outliers.Contains(row)),
            ];
            double[] values = [.. rows.Select(row => quantity.Values[row])];
            spectrum.Add(values, [.. rows.Select(row => weights[row])]);
            squares += values.PopulationVariance() * values.Length;
            levels.Add(values.Mean());
        }

        double within = Math.Sqrt(squares / panel.Rows);
        double novelty = known.Novelty(quantity.Gradient);
        double drift = within / (novelty * Reach(quantity, spread));
        double maxNoise =
            NoiseMargin * quantity.NoiseVariance.Zip(weights, (variance, weight) => variance * weight).Average();

        // Thinned rows have more of a correlated noise than its finest detail shows.
        var test = new WhitenessTest(
            spectrum,
            data.Noise.IsCorrelated ? maxNoise * 2 * data.Stride : maxNoise,
            data.Noise.IsCorrelated
        );

        double Part(double share) => drift * Math.Sqrt(share);

        double bound = test.UpperBound(System.Numerics.BitOperations.Log2((uint)data.SteadyRows), comparisons);
        double levelError = within * (Math.Sqrt(bound) + 2 / Math.Sqrt(test.Independence * panel.Rows / levels.Count));
        bool varies = levels.PopulationStandardDeviation() > MinVariation * levelError + 1e-9 * spread;
        return new(Part(test.Systematic), Part(test.Trend), Part(test.Transient), Part(bound), novelty, varies);
    }

    /// <summary>
    /// The whole drift on the test series, noise included. Rows on which the quantity is undefined are left out.
    /// </summary>
    public double DriftOnTestSeries(Quantity quantity)
    {
        double[][] series =
        [
            .. data
                .Test.Ranges.Select(range => quantity.Values[range].Where(double.IsFinite).ToArray())
                .Where(values => values.Length > 0),
        ];
        double within = Math.Sqrt(series.Sum(values => values.PopulationVariance() * values.Length) / data.Test.Rows);
        double drift =
            within / (Quantity.Lengths(quantity.Gradient).Where(double.IsFinite).RootMeanSquare() * data.Movement);
        return double.IsFinite(drift) ? drift : 1;
    }

    /// <summary>How far the quantity would move if the state moved as it does, but across its level sets.</summary>
    private double Reach(Quantity quantity, double spread) =>
        Math.Min(Quantity.Lengths(quantity.Gradient).Median() * data.Movement, spread);

    /// <summary>
    /// From the neighbours' variances, since a row's own depends on its noise, and would bias the weighted means.
    /// </summary>
    private double[] Weights(double[] variance)
    {
        double least = variance.Median() / MaxWeight;
        var weights = new double[variance.Length];
        foreach (Range range in data.Judged.Ranges)
        {
            for (int row = range.Start.Value; row < range.End.Value; row++)
            {
                double before = variance[row > range.Start.Value ? row - 1 : row + 1];
                double after = variance[row + 1 < range.End.Value ? row + 1 : row - 1];
                weights[row] = 1 / (least + (before + after) / 2);
            }
        }

        return weights;
    }

    private HashSet<int> Outliers(double[] values, double[] weights)
    {
        Range[] ranges = [.. data.Judged.Ranges.Where(range => range.End.Value - range.Start.Value > 4)];

        double Step(int from, int to) => (values[to] - values[from]) / Math.Sqrt(1 / weights[from] + 1 / weights[to]);

        int[] inner =
        [
            .. ranges.SelectMany(range =>
                Enumerable.Range(range.Start.Value + 1, range.End.Value - range.Start.Value - 2)
            ),
        ];
        double limit = OutlierDeviations * inner.Select(row => Math.Abs(Step(row - 1, row))).Median() / MedianOfNormal;

        // The two neighbours must agree with each other.
        bool StandsOut(int row, int first, int second) =>
            Math.Min(Math.Abs(Step(first, row)), Math.Abs(Step(second, row))) > limit
            && Math.Abs(Step(first, second)) < limit;

        int[] starts = [.. ranges.Select(range => range.Start.Value).Where(row => StandsOut(row, row + 1, row + 2))];
        int[] ends = [.. ranges.Select(range => range.End.Value - 1).Where(row => StandsOut(row, row - 1, row - 2))];
        int[] spikes = [.. inner.Where(row => StandsOut(row, row - 1, row + 1)), .. ends];
        return
        [
            .. starts.Length <= MaxOutlyingStarts * ranges.Length ? starts : [],
            .. spikes.Length <= MaxOutlierShare * values.Length ? spikes : [],
        ];
    }
}
