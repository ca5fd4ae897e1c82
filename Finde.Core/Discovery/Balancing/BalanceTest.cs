using Finde.Core.Discovery.Fitting;
using Finde.Core.Discovery.Judging;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Balancing;

/// <summary>
/// Tests whether quantity − ∫ rate dt is constant on the training and validation series. It compares the means of neighbouring
/// blocks of 1, 2, 4, … rows. The quantity's noise gives every size the same variance, and the rate's noise is a random walk,
/// whose variance grows with the square of the size.
/// </summary>
internal sealed class BalanceTest(Stretches stretches, Observations data)
{
    /// <summary>A size's energy may exceed its expectation by this many deviations.</summary>
    private const double Deviations = 4;

    /// <summary>Noise that is correlated in time averages out over no fewer rows than this.</summary>
    private const int CorrelatedRows = 16;

    /// <returns>The drift that noise cannot explain, and the most that could be hiding, as shares of the rate's effect.</returns>
    public (double Refuted, double Bound) Assess(BalanceProposal balance)
    {
        SeriesTable table = stretches.Pooled;
        double[] integral = balance.Quadrature.Integral(balance.Rate);
        double[] residual = balance.Quadrature.Values(balance.Quantity).ToArray();
        Spans.AddScaled(integral, -1, residual);
        double[] white = Variance(balance.Quantity, balance.Quadrature.Course);
        double[] walk = Variance(balance.Rate, balance.Quadrature.Course);
        double step = table.Series.SelectMany(series => series.Intervals).RootMeanSquare();

        // No noise can be larger than the finest detail that is really there. A white input's kinks inflate every estimate.
        double finest = Energy(residual, 1) / Pairs(1).Count();
        double whiteVariance = Math.Min(finest, NoiseModel.Margin * white.Mean());
        double walkVariance = Math.Min(2 * finest, whiteVariance / white.Mean() * step * step * walk.Mean());

        // Where the noise differs from row to row, a few rows decide an energy.
        double unevenness = Math.Max(1, Math.Pow(white.RootMeanSquare() / white.Mean(), 2));
        int correlated = data.Noise.IsCorrelated && data.Inputs.Length == 0 ? CorrelatedRows : 1;
        (double effect, double refuted, double hidden) = (0, 0, 0);
        for (int size = 1; 2 * size <= stretches.WindowRows && Pairs(size).Count() is > 0 and int count; size *= 2)
        {
            double fromWhite = whiteVariance * Math.Min(2 * size, correlated);
            double fromWalk = walkVariance * (2.0 * size * size + 1) / 6;
            double expected = count * (fromWhite + fromWalk);
            double slack = expected * (NoiseModel.Margin - 1 + Deviations * Math.Sqrt(2 * unevenness / count));
            double excess = Energy(residual, size) - expected;
            effect += Energy(integral, size);
            refuted += Math.Max(0, excess - slack);

            // A smooth error has nothing to speak of in blocks shorter than those that were fitted.
            hidden += 2 * size > stretches.BlockRows ? Math.Clamp(excess, 0, slack) + slack : 0;
        }

        return (Math.Sqrt(refuted / effect), Math.Sqrt((refuted + hidden) / effect));
    }

    /// <summary>The whole drift on the test series, noise included, on the scale of a law's.</summary>
    public double DriftOnTestSeries(Expression quantity, Expression rate, InputTiming course)
    {
        SeriesTable table = stretches.Test;
        Quantity held = Quantity.Of(quantity, table, data);
        double[] residual =
        [
            .. held.Values.Zip(new Quadrature(table, course).Integral(rate), (own, gained) => own - gained),
        ];
        double drift =
            table.WithinSeries(residual) / (Quantity.Lengths(held.Gradient).RootMeanSquare() * data.Movement);
        return double.IsFinite(drift) ? drift : 1;
    }

    /// <inheritdoc cref="BalanceCase.Excitation"/>
    public double Excitation(int input)
    {
        static double[] Standardised(double[] values)
        {
            (double mean, double deviation) = values.MeanStandardDeviation();
            return Array.ConvertAll(values, value => deviation > 0 ? (value - mean) / deviation : 0);
        }

        double[][] columns = stretches.Pooled.Columns;
        SymmetricMatrix gram = SymmetricMatrix.Gram([
            .. columns[..data.Dimension].Prepend(columns[input]).Select(Standardised),
        ]);
        AnchoredFit? fit = AnchoredFit.Of(gram, [.. Enumerable.Range(0, gram.Size)]);
        return Math.Sqrt((fit?.Residual ?? 0) / stretches.Pooled.Rows);
    }

    /// <summary>What the errors of the state and of the inputs give a formula, on each row.</summary>
    private double[] Variance(Expression formula, InputTiming course)
    {
        var variance = new double[stretches.Pooled.Rows];
        foreach ((int column, (double[] slope, _)) in Jet.Of(formula, stretches.Pooled.Columns).Partials)
        {
            double error = data.Inputs.Contains(column)
                ? course.Error(column, stretches.Pooled, data)
                : data.Noise.Bound.ElementAtOrDefault(column);
            Spans.AddScaled(Array.ConvertAll(slope, value => value * value), error * error, variance);
        }

        return variance;
    }

    /// <summary>The first row of each pair of blocks of this size.</summary>
    private IEnumerable<int> Pairs(int size) =>
        from range in stretches.Pooled.Ranges
        from pair in Enumerable.Range(0, (range.End.Value - range.Start.Value) / (2 * size))
        select range.Start.Value + 2 * size * pair;

    /// <summary>The sum of the squares of the Haar coefficients of this size.</summary>
    private double Energy(double[] values, int size)
    {
        double energy = 0;
        foreach (int first in Pairs(size))
        {
            double contrast = 0;
            for (int row = first; row < first + size; row++)
            {
                contrast += values[row + size] - values[row];
            }

            energy += contrast * contrast / (2 * size);
        }

        return energy;
    }
}
