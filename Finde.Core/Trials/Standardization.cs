using Finde.Core.Data;
using Finde.Core.Models;

namespace Finde.Core.Trials;

/// <summary>
/// Chooses a model's coordinates from the training series, so that its networks' inputs and outputs are of order one in
/// any units.
/// </summary>
internal static class Standardization
{
    /// <summary>The typical length of the vector that a first-layer unit sees.</summary>
    private const double InputNorm = 1.5;

    public static Scaling For(TrialSettings settings, Dataset data) =>
        settings.Standardize ? Fit(data, settings.Shape) : Scaling.None(data.Train.Dimension);

    /// <summary>
    /// A built-in system's elements share one spread, which fits better than a spread for each. A user's columns may be
    /// in any units, so there each has its own, and time is scaled too.
    /// </summary>
    private static Scaling Fit(Dataset data, ModelShape shape)
    {
        int n = shape.Dimension;
        int half = n / 2;
        (double[] centre, double[] deviation) = data.Moments;
        double[] sizes = data.Traits.HasMixedUnits ? data.Units : Fill(RootMeanSquare(deviation), n);
        double[] spread = [.. sizes.Select(size => size * Math.Sqrt(shape.Periodic ? 3 : n) / InputNorm)];
        double[] scale = [.. data.Train.TypicalRates().Zip(spread, (rate, length) => rate / length)];
        double[] offset = new double[n];
        double typical = RootMeanSquare(scale);
        double time = data.Traits.HasMixedUnits && typical > 0 ? 1 / typical : 1;
        if (shape.Periodic)
        {
            // A convolution must see every position alike.
            centre = Fill(centre.Average(), n);
            scale = Fill(typical, n);
        }
        else if (shape.Base != BaseModel.Node)
        {
            // The equations stay Hamilton's only if each pair (q, v) is scaled by c/(spread of q × spread of v), with
            // one c for all.
            double[] areas =
            [
                .. Enumerable
                    .Range(0, n)
                    .Select(i => spread[i % half] / spread[0] * (spread[half + i % half] / spread[half])),
            ];
            double c = RootMeanSquare([.. scale.Zip(areas, (rate, area) => rate * area)]);
            scale = [.. areas.Select(area => c / area)];
        }

        if (shape.SecondOrder || shape.Base == BaseModel.Chnn)
        {
            // dq/dt = v in the user's units.
            for (int i = 0; i < half; i++)
            {
                scale[i] = spread[half + i] / spread[i];
                offset[i] = centre[half + i] / spread[i];
            }
        }

        return new Scaling(
            centre,
            spread,
            [.. scale.Select(rate => rate * time)],
            [.. offset.Select(rate => rate * time)],
            time
        );
    }

    private static double[] Fill(double value, int count) => [.. Enumerable.Repeat(value, count)];

    private static double RootMeanSquare(double[] values) => Math.Sqrt(values.Average(value => value * value));
}
