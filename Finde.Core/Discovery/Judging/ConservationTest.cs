using Finde.Core.Discovery.Preparation;
using Finde.Core.Numerics;
using Finde.Core.Statistics;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Judging;

/// <summary>
/// Measures a quantity's drift along the training and validation series, and tests it against the noise.
/// </summary>
internal sealed class ConservationTest(Observations data)
{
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

    /// <summary>Levels that differ by less than this share of the scale differ by rounding alone.</summary>
    private const double LevelRounding = 1e-9;

    /// <param name="scale">How far the quantity would move if it were not conserved: see <see cref="Scale"/>.</param>
    /// <param name="comparisons">How many quantities have been tested so far.</param>
    /// <param name="optimism"><inheritdoc cref="Complexity.Optimism"/></param>
    /// <returns>Null if the quantity is undefined on some row.</returns>
    public Assessment? Assess(
        Quantity quantity,
        double scale,
        KnownDirections known,
        int comparisons,
        double optimism = 0
    )
    {
        if (!Spans.AllFinite(quantity.Values) || !Spans.AllFinite(quantity.NoiseVariance))
        {
            return null;
        }

        double typicalNoise = quantity.NoiseVariance.Median();
        if (!(typicalNoise > 0))
        {
            return null;
        }

        double[] weights = Weights(quantity.NoiseVariance, typicalNoise);
        bool[] isOutlier = Outliers(quantity.Values, weights);

        // Thinned rows have more of a correlated noise than its finest detail shows.
        double maxNoise = NoiseModel.Margin * Spans.Dot(quantity.NoiseVariance, weights) / weights.Length;
        maxNoise *= data.Noise.IsCorrelated ? 2 * data.Stride : 1;

        (WhitenessTest Test, double Within, double[] Levels) TestOn(Range[] ranges)
        {
            var spectrum = new HaarSpectrum();
            double squares = 0;
            List<double> levels = [];
            foreach (Range range in ranges)
            {
                double[] values = Kept(quantity.Values, isOutlier, range);
                spectrum.Add(values, Kept(weights, isOutlier, range));
                squares += ArrayStatistics.PopulationVariance(values) * values.Length;
                levels.Add(ArrayStatistics.Mean(values));
            }

            int rows = ranges.Sum(range => range.End.Value - range.Start.Value);
            return (new(spectrum, maxNoise, data.Noise.IsCorrelated), Math.Sqrt(squares / rows), [.. levels]);
        }

        double independence = known.Independence(quantity.Gradient);
        double Drift(double within, double share) => within * Math.Sqrt(share) / (independence * scale);

        (WhitenessTest test, double within, double[] levels) = TestOn(data.Pooled.Ranges);
        double bound = test.UpperBound(
            System.Numerics.BitOperations.Log2((uint)data.SteadyRows),
            comparisons,
            optimism
        );
        double effectiveRows = test.EffectiveShare * data.Pooled.Rows / levels.Length;
        double levelError = within * (Math.Sqrt(bound) + 2 / Math.Sqrt(effectiveRows));
        bool varies = levels.PopulationStandardDeviation() > MinVariation * levelError + LevelRounding * scale;
        var heldOut = data.HeldOut.Length > 0 ? TestOn(data.HeldOut) : (Test: test, Within: within, levels);
        return new(
            Drift(within, test.Systematic),
            Drift(within, test.Trend),
            Drift(within, test.Transient),
            Drift(within, bound),
            independence,
            varies
        )
        {
            RefutedHeldOut = Drift(heldOut.Within, heldOut.Test.Systematic),
        };
    }

    /// <summary>How far the quantity would move if the state moved as it does, but across its level sets.</summary>
    /// <param name="spread">
    /// How far the quantity's terms vary, taken apart. It bounds how far a steep one, such as a sine, could move.
    /// </param>
    public double Scale(Quantity quantity, double spread) =>
        Math.Min(Quantity.Lengths(quantity.Gradient).Median() * data.Movement, spread);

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

    private static double[] Kept(double[] values, bool[] isOutlier, Range rows) =>
        isOutlier.AsSpan(rows).Contains(true)
            ? [.. values[rows].Where((_, row) => !isOutlier[rows.Start.Value + row])]
            : values[rows];

    /// <summary>
    /// From the neighbours' variances, since a row's own depends on its noise, and would bias the weighted means.
    /// </summary>
    private double[] Weights(double[] variance, double typical)
    {
        double least = typical / MaxWeight;
        var weights = new double[variance.Length];
        foreach (Range range in data.Pooled.Ranges)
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

    private bool[] Outliers(double[] values, double[] weights)
    {
        Range[] ranges = [.. data.Pooled.Ranges.Where(range => range.End.Value - range.Start.Value > 4)];

        double Step(int from, int to) => (values[to] - values[from]) / Math.Sqrt(1 / weights[from] + 1 / weights[to]);

        int[] inner =
        [
            .. ranges.SelectMany(range =>
                Enumerable.Range(range.Start.Value + 1, range.End.Value - range.Start.Value - 2)
            ),
        ];
        double limit = OutlierDeviations * NoiseModel.RobustDeviation(inner.Select(row => Step(row - 1, row)));

        // The two neighbours must agree with each other.
        bool StandsOut(int row, int first, int second) =>
            Math.Min(Math.Abs(Step(first, row)), Math.Abs(Step(second, row))) > limit
            && Math.Abs(Step(first, second)) < limit;

        int[] starts = [.. ranges.Select(range => range.Start.Value).Where(row => StandsOut(row, row + 1, row + 2))];
        int[] ends = [.. ranges.Select(range => range.End.Value - 1).Where(row => StandsOut(row, row - 1, row - 2))];
        int[] spikes = [.. inner.Where(row => StandsOut(row, row - 1, row + 1)), .. ends];
        int[] outliers =
        [
            .. starts.Length <= MaxOutlyingStarts * ranges.Length ? starts : [],
            .. spikes.Length <= MaxOutlierShare * values.Length ? spikes : [],
        ];
        var isOutlier = new bool[values.Length];
        Array.ForEach(outliers, row => isOutlier[row] = true);
        return isOutlier;
    }
}
