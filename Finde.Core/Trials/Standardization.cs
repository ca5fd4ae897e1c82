using Finde.Core.Data;
using Finde.Core.Models;
using MathNet.Numerics.LinearAlgebra;

namespace Finde.Core.Trials;

/// <summary>
/// Chooses a model's coordinates from the training series, so that its networks' inputs and outputs are of order one in
/// any units.
/// </summary>
internal static class Standardization
{
    /// <summary>The typical length of the vector that a first-layer unit sees.</summary>
    private const double InputNorm = 1.5;

    /// <summary>
    /// A parameter has only as many values as there are series. With a spread this many times as wide, the networks start
    /// nearly linear in it, and err several times less between those values.
    /// </summary>
    private const double ParameterStretch = 9;

    /// <summary>Whitening stretches no direction as if it had less than this share of the largest variance.</summary>
    private const double VarianceFloor = 0.02;

    /// <summary>
    /// The lengths of a mechanical model's whitened inputs. Short velocities make Γ start small beside A.
    /// </summary>
    private const double PositionNorm = 2.5;
    private const double VelocityNorm = 0.35;

    private const int WhiteningSample = 4000;

    public static Scaling For(TrialSettings settings, Dataset data) =>
        settings.Standardize ? Fit(data, settings.Shape) : Scaling.None(data.Train.Dimension, data.Conditions);

    /// <summary>
    /// A built-in system's elements share one spread, which fits better than a spread for each. A user's columns may be
    /// in any units, so there each has its own, and time is scaled too.
    /// </summary>
    private static Scaling Fit(Dataset data, ModelShape shape)
    {
        int n = shape.Dimension;
        PhaseSpace space = shape.Space;
        (int Q, int V)[] pairs = [.. space.Positions.Zip(space.Velocities)];
        (double[] centre, double[] deviation) = data.Moments;
        double[] sizes = data.Traits.HasMixedUnits && !shape.Periodic ? data.Units : Fill(RootMeanSquare(deviation), n);
        double[] spread = [.. sizes.Select(size => size * Math.Sqrt(shape.Periodic ? 3 : n) / InputNorm)];
        foreach (int parameter in data.Conditions?.Parameters ?? [])
        {
            spread[parameter] *= ParameterStretch;
        }

        double[] scale = [.. data.TypicalRates.Zip(spread, (rate, length) => rate / length)];
        data.Conditions?.Clear(scale, n);
        double[] offset = new double[n];
        double typical = RootMeanSquare([.. data.State.Select(i => scale[i])]);
        double time = data.Traits.HasMixedUnits && typical > 0 ? 1 / typical : 1;
        if (shape.Periodic)
        {
            // A convolution must see every position alike.
            centre = Fill(centre.Average(), n);
            scale = Fill(typical, n);
        }
        else if (shape.Form.IsQuadraticInVelocities)
        {
            // The form is even in v, so v must be zero at rest.
            centre = [.. centre.Select((mean, i) => space.Velocities.Contains(i) ? 0 : mean)];
        }
        else if (shape.Form.IsHamiltonian)
        {
            // The equations stay Hamilton's only if each pair (q, v) is scaled by c/(spread of q × spread of v), with
            // one c for all.
            double[] areas = new double[n];
            foreach ((int q, int v) in pairs)
            {
                areas[q] = areas[v] = spread[q] / spread[pairs[0].Q] * (spread[v] / spread[pairs[0].V]);
            }
            double c = RootMeanSquare([.. data.State.Select(i => scale[i] * areas[i])]);
            scale = [.. areas.Select(area => area > 0 ? c / area : 0)];
        }

        if (shape.TakesVelocitiesAsRates)
        {
            // dq/dt = v in the user's units.
            foreach ((int q, int v) in pairs)
            {
                scale[q] = spread[v] / spread[q];
                offset[q] = centre[v] / spread[q];
            }
        }

        var scaling = new Scaling(
            centre,
            spread,
            [.. scale.Select(rate => rate * time)],
            [.. offset.Select(rate => rate * time)],
            time
        );
        return !shape.Form.IsQuadraticInVelocities
            ? scaling
            : scaling with
            {
                Whitening =
                [
                    .. Whitening(data.Train, scaling, space.Configuration, PositionNorm),
                    .. Whitening(data.Train, scaling, space.Velocities, VelocityNorm),
                ],
            };
    }

    /// <summary>
    /// The symmetric matrix that gives these elements equal second moments in every direction, and about this length.
    /// </summary>
    private static double[] Whitening(Trajectories train, Scaling scaling, int[] elements, double length)
    {
        var sample = new Batch(Math.Min(train.Pairs, WhiteningSample), train.Dimension);
        for (int row = 0; row < sample.Rows; row++)
        {
            train.CopyPair((int)((long)row * train.Pairs / sample.Rows), sample, row);
        }

        scaling.EncodeStates(sample.States);
        var values = Matrix<double>.Build.Dense(sample.Rows, elements.Length, (row, i) =>
            sample.States[row * train.Dimension + elements[i]]
        );
        var moments = (values.TransposeThisAndMultiply(values) / sample.Rows).Evd(Symmetricity.Symmetric);
        double floor = VarianceFloor * moments.EigenValues[^1].Real + double.Epsilon;
        double Stretch(int i) =>
            length / Math.Sqrt(elements.Length * (Math.Max(0, moments.EigenValues[i].Real) + floor));
        var stretches = Matrix<double>.Build.Diagonal(elements.Length, elements.Length, Stretch);
        return (moments.EigenVectors * stretches.TransposeAndMultiply(moments.EigenVectors)).ToRowMajorArray();
    }

    private static double[] Fill(double value, int count) => [.. Enumerable.Repeat(value, count)];

    private static double RootMeanSquare(double[] values) => Math.Sqrt(values.Average(value => value * value));
}
