using Finde.Core.Data;
using Finde.Core.Numerics;
using MathNet.Numerics.Integration;
using MathNet.Numerics.Interpolation;

namespace Finde.Core.Discovery.Structures.Bodies;

/// <summary>The masses of bodies whose columns are momenta, from ∫p dt = m·Δq.</summary>
internal static class Inertia
{
    /// <summary>Each step's integral is that of the polynomial through this many rows around it.</summary>
    private const int Stencil = 8;
    private const int MaxSteps = 6000;

    /// <summary>Beyond this share, the frames are too far apart, or the columns are no momenta.</summary>
    private const double MaxMismatch = 0.15;

    /// <summary>In steps. Noise hides the change over a short window, and a long one may span whole periods.</summary>
    private static readonly int[] WindowLengths = [1, 4, 16, 64];

    /// <returns>Null if some body's momentum does not follow its motion.</returns>
    public static double[]? Masses(Trajectories data, BodyLayout layout)
    {
        int steps = Math.Max(MaxSteps / data.Series.Count, WindowLengths[^1] + Stencil);
        Series[] series =
        [
            .. data.Longest(Math.Max(1, MaxSteps / steps), steps).Series.Where(one => one.Steps >= Stencil),
        ];
        double[][][] integrals = [.. series.Select(Integrals)];
        (double Mass, double Mismatch, int Count) Fit(Body body, int length)
        {
            (double Change, double Impulse)[] windows =
            [
                .. from one in series.Zip(integrals)
                from axis in Enumerable.Range(0, layout.Dimension)
                from window in Enumerable.Range(0, Math.Max(0, (one.Second.Length - 1) / length))
                let first = window * length
                let row = first + Stencil / 2 - 1
                select (
                    one.First[row + length][body.Position[axis]] - one.First[row][body.Position[axis]],
                    one.Second[first + length][body.Rate[axis]] - one.Second[first][body.Rate[axis]]
                ),
            ];
            double impulses = windows.Sum(window => window.Impulse * window.Impulse);
            double mass = impulses / windows.Sum(window => window.Change * window.Impulse);
            double mismatch = Math.Sqrt(windows.Sum(w => Math.Pow(mass * w.Change - w.Impulse, 2)) / impulses);
            return (mass, mass > 0 && mismatch >= 0 ? mismatch : double.PositiveInfinity, windows.Length);
        }

        (double Mass, double Mismatch, int Count)[] fits =
        [
            .. layout
                .Bodies.Select(body => WindowLengths.Select(length => Fit(body, length)).MinBy(fit => fit.Mismatch))
                .TakeWhile(fit => fit.Mismatch <= MaxMismatch),
        ];
        if (fits.Length < layout.Bodies.Length)
        {
            return null;
        }

        // Bodies of one kind share a mass, unless the data tells theirs apart.
        (double Mass, double Error)[] own = [.. fits.Select(fit => (fit.Mass, Error(fit.Mismatch, fit.Count)))];
        ILookup<string, (double Mass, double Error)> kinds = own.Index()
            .ToLookup(one => layout.Bodies[one.Index].Kind, one => one.Item);
        (double Mass, double Error) Pooled(Body body, int index)
        {
            (double Mass, double Error)[] alike = [.. kinds[body.Kind]];
            double mean = alike.Average(one => one.Mass);
            return alike.All(one => Math.Abs(one.Mass / mean - 1) <= 2 * alike.Max(other => other.Error))
                ? (mean, alike.Average(one => one.Error) / Math.Sqrt(alike.Length))
                : own[index];
        }

        return [.. layout.Bodies.Select(Pooled).Select(fit => Rounded(fit.Mass, fit.Error))];
    }

    /// <summary>Noise averages out over the windows. A smaller mismatch is the quadrature's own, which does not.</summary>
    private static double Error(double mismatch, int windows)
    {
        const double Deviations = 3;
        const double OfQuadrature = 1e-4;
        return Deviations * Math.Max(mismatch / Math.Sqrt(windows), Math.Min(mismatch, OfQuadrature));
    }

    private static double Rounded(double mass, double error)
    {
        const int MaxDigits = 10;
        return Enumerable
            .Range(1, MaxDigits)
            .Select(digits => Rounding.ToDigits(mass, digits))
            .FirstOrDefault(value => Math.Abs(value / mass - 1) <= error, Rounding.ToDigits(mass, MaxDigits));
    }

    /// <summary>[row][N]: each column's running integral, from the first row that has a whole stencil around it.</summary>
    private static double[][] Integrals(Series series)
    {
        double[] times = series.Times();
        List<double[]> sums = [new double[series.Dimension]];
        for (int first = 0; first + Stencil <= times.Length; first++)
        {
            double[] sum = [.. sums[^1]];
            double[] nodes = times[first..(first + Stencil)];
            for (int node = 0; node < Stencil; node++)
            {
                var unit = new double[Stencil];
                unit[node] = 1;
                Func<double, double> basis = NevillePolynomialInterpolation.InterpolateSorted(nodes, unit).Interpolate;
                double weight = GaussLegendreRule.Integrate(
                    basis,
                    nodes[Stencil / 2 - 1],
                    nodes[Stencil / 2],
                    Stencil / 2
                );
                Spans.AddScaled(series[first + node], weight, sum);
            }

            sums.Add(sum);
        }

        return [.. sums];
    }
}
