using System.Numerics;
using Finde.Core.Data;
using MathNet.Numerics.IntegralTransforms;

namespace Finde.Core.Discovery.Structures.Fields;

internal enum Stencil
{
    /// <summary>Fourier derivatives round a ring, and differences of fourth order on an axis with ends.</summary>
    Precise,

    /// <summary>The differences between neighbours, which lattices and conservative schemes keep their energy in.</summary>
    Compact,

    /// <summary>Central differences of second order.</summary>
    Central,
}

/// <summary>One discrete form of an integral. A simulator keeps its own, so each is tried.</summary>
/// <param name="HalvesEnds">Whether the ends of an open axis count half, as where they lie on the walls.</param>
internal sealed record Scheme(Stencil Stencil, bool HalvesEnds = false)
{
    /// <summary>Under noise the stencils cannot be told apart.</summary>
    public static Scheme[] For(FieldGrid grid, bool isNoisy) =>
        [
            .. from stencil in Enum.GetValues<Stencil>()
            where stencil == Stencil.Precise || (!isNoisy && (stencil == Stencil.Compact || grid.IsPeriodic))
            from halves in grid.IsPeriodic ? [false] : (bool[])[false, true]
            select new Scheme(stencil, halves),
        ];

    /// <summary>Each point's share of the mean over the grid.</summary>
    /// <param name="betweenAlong">The axis, if any, on which the density lives between the points.</param>
    public double[] Weights(FieldGrid grid, int? betweenAlong = null)
    {
        double Along(int axis, int point)
        {
            int place = point / grid.Stride(axis) % grid.Axes[axis].Points;
            bool isEnd = !grid.Axes[axis].IsPeriodic && (place == 0 || place == grid.Axes[axis].Points - 1);
            return isEnd && HalvesEnds && axis != betweenAlong ? 0.5 : 1;
        }

        int points = grid.Points;
        return
        [
            .. Enumerable
                .Range(0, points)
                .Select(point => Along(0, point) * (grid.Axes.Length > 1 ? Along(1, point) : 1) / points),
        ];
    }

    /// <summary>One component's derivative at every point.</summary>
    public static double[] Derivative(double[] values, FieldGrid grid, int axis, int order, Stencil stencil)
    {
        GridAxis along = grid.Axes[axis];
        int stride = grid.Stride(axis);
        double scale = Math.Pow(along.Spacing, -order);
        var result = new double[values.Length];
        var line = new double[along.Points];
        foreach (int start in grid.LineStarts(axis))
        {
            for (int i = 0; i < line.Length; i++)
            {
                line[i] = values[start + i * stride];
            }

            double[] derivative =
                along.IsPeriodic && stencil == Stencil.Precise
                    ? Spectral(line, order)
                    : Differences(line, order, stencil, along.IsPeriodic);
            for (int i = 0; i < line.Length; i++)
            {
                result[start + i * stride] = scale * derivative[i];
            }
        }

        return result;
    }

    private static double[] Spectral(double[] line, int order)
    {
        int n = line.Length;
        Complex[] spectrum = Array.ConvertAll(line, value => new Complex(value, 0));
        Fourier.Forward(spectrum);
        for (int mode = 0; mode < n; mode++)
        {
            double k = Math.Tau * (2 * mode > n ? mode - n : mode) / n;
            spectrum[mode] *= order == 1 ? new Complex(0, k) : -k * k;
        }

        Fourier.Inverse(spectrum);
        return Array.ConvertAll(spectrum, value => value.Real);
    }

    private static double[] Differences(double[] line, int order, Stencil stencil, bool isPeriodic)
    {
        int n = line.Length;

        // Beyond an end, a compact stencil sees no step, and another the cubic through the last points.
        double U(int i) =>
            i >= 0 && i < n ? line[i]
            : isPeriodic ? line[(i + n) % n]
            : stencil == Stencil.Compact ? line[Math.Clamp(i, 0, n - 1)]
            : Extrapolated(i, inwards: i < 0 ? 1 : -1);
        double Extrapolated(int i, int inwards) =>
            4 * U(i + inwards) - 6 * U(i + 2 * inwards) + 4 * U(i + 3 * inwards) - U(i + 4 * inwards);

        double At(int i) =>
            (order, stencil) switch
            {
                (1, Stencil.Precise) => (8 * (U(i + 1) - U(i - 1)) - (U(i + 2) - U(i - 2))) / 12,
                (1, Stencil.Compact) => U(i + 1) - U(i),
                (1, _) => (U(i + 1) - U(i - 1)) / 2,
                (_, Stencil.Precise) => (16 * (U(i + 1) + U(i - 1)) - (U(i + 2) + U(i - 2)) - 30 * U(i)) / 12,
                _ => U(i + 1) - 2 * U(i) + U(i - 1),
            };

        return [.. Enumerable.Range(0, n).Select(At)];
    }
}
