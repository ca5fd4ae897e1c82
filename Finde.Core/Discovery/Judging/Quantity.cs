using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;
using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Judging;

/// <summary>A function of the state, on the rows of a <see cref="SeriesTable"/>.</summary>
/// <param name="Values">Less the bias that noise gives them, where that is known.</param>
/// <param name="Gradient">[N][rows], by each column in its own deviations.</param>
/// <param name="NoiseVariance">What the state's noise gives each value.</param>
internal sealed record Quantity(double[] Values, double[][] Gradient, double[] NoiseVariance)
{
    public static Quantity None { get; } = new([], [], []);

    public static Quantity Of(Expression formula, SeriesTable series, Observations data)
    {
        Jet jet = data.Evaluate(formula, series.Columns);
        double[][] slopes =
        [
            .. Enumerable
                .Range(0, data.Dimension)
                .Select(column => jet.Partials.GetValueOrDefault(column).Slope ?? new double[series.Rows]),
        ];
        Quantity quantity = Of(jet.Debiased(data.Noise.Certain), slopes, data);

        // Where the gradient vanishes, the second order is all of the noise.
        foreach ((int column, var partial) in jet.Partials)
        {
            double variance = data.Noise.Bound[column] * data.Noise.Bound[column];
            Spans.AddScaled(Squares(partial.Curvature), variance * variance / 2, quantity.NoiseVariance);
        }

        return quantity;
    }

    /// <param name="slopes">[N][rows], in the data's units.</param>
    public static Quantity Of(double[] values, double[][] slopes, Observations data)
    {
        var variance = new double[values.Length];
        foreach ((double[] slope, double sigma) in slopes.Zip(data.Noise.Bound))
        {
            Spans.AddScaled(Squares(slope), sigma * sigma, variance);
        }

        return new(values, [.. slopes.Zip(data.Deviation, (slope, spread) => Scaled(slope, spread))], variance);
    }

    /// <summary>The length of a gradient in each row.</summary>
    public static double[] Lengths(double[][] gradient)
    {
        var squares = new double[gradient[0].Length];
        foreach (double[] column in gradient)
        {
            Spans.AddProduct(column, column, squares);
        }

        return Array.ConvertAll(squares, Math.Sqrt);
    }

    private static double[] Squares(double[] values)
    {
        var squares = new double[values.Length];
        Spans.AddProduct(values, values, squares);
        return squares;
    }

    private static double[] Scaled(double[] values, double factor)
    {
        var scaled = new double[values.Length];
        Spans.AddScaled(values, factor, scaled);
        return scaled;
    }
}
