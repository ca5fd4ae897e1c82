namespace Finde.Core.Data;

/// <summary>
/// Δt·du/dt at a row of an evenly sampled series: the slope of the polynomial through <see cref="Rows"/> neighbouring
/// rows. They lie evenly about the row, except near a series' ends.
/// </summary>
internal static class RateStencil
{
    /// <summary>Sixth order. Wider stencils train no better, and are less stable at the ends.</summary>
    public const int Rows = 7;

    /// <summary>The central stencil errs by the seventh difference over this.</summary>
    public const double ErrorDivisor = 140;

    /// <summary>[Rows, Rows]: for each place of the row among its neighbours, their weights.</summary>
    public static double[] Weights { get; } = [.. Enumerable.Range(0, Rows).SelectMany(WeightsAt)];

    /// <summary>The first neighbour of a row, in a series of so many steps.</summary>
    public static int FirstRow(int row, int steps) => Math.Clamp(row - Rows / 2, 0, steps + 1 - Rows);

    /// <summary>Berrut and Trefethen, "Barycentric Lagrange interpolation", 2004, section 9.3.</summary>
    private static double[] WeightsAt(int place)
    {
        var weights = new double[Rows];
        foreach (int row in Enumerable.Range(0, Rows).Where(row => row != place))
        {
            weights[row] = Barycentric(row) / Barycentric(place) / (place - row);
        }

        weights[place] = -weights.Sum();
        return weights;
    }

    private static double Barycentric(int row) =>
        (row % 2 == 0 ? 1 : -1) * MathNet.Numerics.SpecialFunctions.Binomial(Rows - 1, row);
}
