using Finde.Core.Data;
using Finde.Core.Models;

namespace Finde.Core.Trials;

/// <summary>Chooses a model's coordinates from the training series, so that its networks' inputs and outputs are of order one in any units.</summary>
internal static class Standardization
{
    /// <summary>The typical length of the vector that a first-layer unit sees.</summary>
    private const double InputNorm = 1.5;

    /// <summary>All elements share one spread. That keeps an HNN's equations Hamilton's, and fits the built-in systems better than a spread for each.</summary>
    public static Scaling Fit(Dataset data, ModelShape shape)
    {
        int n = shape.Dimension;
        (double[] centre, double[] deviation) = data.Moments;
        double spread = RootMeanSquare(deviation) * Math.Sqrt(shape.Periodic ? 3 : n) / InputNorm;
        double[] scale = [.. TypicalRates(data.Train).Select(rate => rate / spread)], offset = new double[n];
        if (shape.Periodic || shape.Base == BaseModel.Hnn)
        {
            Array.Fill(scale, RootMeanSquare(scale));
        }
        else if (shape.SecondOrder)
        {
            // dq/dt = v in the user's units.
            for (int i = 0; i < n / 2; i++)
            {
                (scale[i], offset[i]) = (1, centre[n / 2 + i] / spread);
            }
        }

        // A convolution must see every position alike.
        return new Scaling(shape.Periodic ? Fill(centre.Average(), n) : centre, Fill(spread, n), scale, offset);
    }

    private static double[] TypicalRates(Trajectories train)
    {
        var squares = new double[train.Dimension];
        foreach (Series series in train.Series)
        {
            for (int step = 0; step < series.Steps; step++)
            {
                ReadOnlySpan<double> state = series[step], next = series[step + 1];
                for (int i = 0; i < squares.Length; i++)
                {
                    double rate = (next[i] - state[i]) / series.Intervals[step];
                    squares[i] += rate * rate;
                }
            }
        }

        return [.. squares.Select(square => Math.Sqrt(square / train.Pairs))];
    }

    private static double[] Fill(double value, int count) => [.. Enumerable.Repeat(value, count)];

    private static double RootMeanSquare(double[] values) => Math.Sqrt(values.Average(value => value * value));
}
