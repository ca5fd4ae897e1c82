using Finde.Core.Discovery.Observed;
using Finde.Core.Formulas;
using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Testing;

/// <summary>A function of the state, on the rows of a <see cref="Panel"/>.</summary>
/// <param name="Values">Less the bias that noise gives them, where that is known.</param>
/// <param name="Gradient">[N][rows], by each column in its own deviations.</param>
/// <param name="NoiseVariance">What the state's noise gives each value.</param>
internal sealed record Quantity(double[] Values, double[][] Gradient, double[] NoiseVariance)
{
    public static Quantity Of(Expression formula, Panel panel, Observations data)
    {
        Jet jet = Jet.Of(formula, panel.Columns);
        double[][] slopes =
        [
            .. Enumerable
                .Range(0, data.Dimension)
                .Select(column => jet.Partials.GetValueOrDefault(column).Slope ?? new double[panel.Rows]),
        ];
        Quantity quantity = Of(jet.Debiased(data.Noise.Certain), slopes, data);

        // Where the gradient vanishes, the second order is all of the noise.
        foreach ((int column, var partial) in jet.Partials)
        {
            double variance = data.Noise.Bound[column] * data.Noise.Bound[column];
            Spans.AddScaled(
                [.. partial.Curvature.Select(value => value * value)],
                variance * variance / 2,
                quantity.NoiseVariance
            );
        }

        return quantity;
    }

    /// <param name="slopes">[N][rows], in the data's units.</param>
    public static Quantity Of(double[] values, double[][] slopes, Observations data)
    {
        var variance = new double[values.Length];
        foreach ((double[] slope, double sigma) in slopes.Zip(data.Noise.Bound))
        {
            Spans.AddScaled([.. slope.Select(value => value * value)], sigma * sigma, variance);
        }

        return new(
            values,
            [.. slopes.Zip(data.Deviation, (slope, spread) => slope.Select(value => value * spread).ToArray())],
            variance
        );
    }

    /// <summary>The length of a gradient in each row.</summary>
    public static double[] Lengths(double[][] gradient)
    {
        var squares = new double[gradient[0].Length];
        foreach (double[] column in gradient)
        {
            for (int row = 0; row < squares.Length; row++)
            {
                squares[row] += column[row] * column[row];
            }
        }

        return Array.ConvertAll(squares, Math.Sqrt);
    }
}
