using Finde.Core.Discovery.Judging;
using Finde.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Finde.Core.Discovery.Structures.Bodies;

/// <summary>
/// Finds the steadiest sum of some terms: the weights w that minimise ‖Xw‖ / ‖Dw‖, where X holds the terms about their
/// series' means and D their noise. Unlike least squares, noise does not bias that. Both are kept as triangular factors,
/// so that a fit costs the same however many rows there are.
/// </summary>
internal sealed class SteadySums
{
    private const int MaxDigits = 10;

    private readonly Matrix<double> _values;
    private readonly Matrix<double> _noise;

    /// <param name="equations">[equation][term]. The same weights must make each equation steady.</param>
    public SteadySums(IReadOnlyList<Signal[]> equations, BodyMotion motion)
    {
        int terms = equations[0].Length;
        int[] rows = [.. Enumerable.Range(0, motion.Rows).Where(row => !BodyMotion.IsHeldOut(row))];
        Count = equations.Count * Math.Max(1, rows.Length - motion.Table.Ranges.Length);

        Matrix<double> Factor(Func<Signal, double[]> part)
        {
            int height = Math.Max(terms, equations.Count * rows.Length);
            var stacked = new double[height * terms];
            for (int term = 0; term < terms; term++)
            {
                foreach ((int index, Signal[] equation) in equations.Index())
                {
                    double[] values = part(equation[term]);
                    Array.ConvertAll(rows, row => values[row]).CopyTo(stacked, term * height + index * rows.Length);
                }
            }

            return Matrix<double>.Build.Dense(height, terms, stacked).QR(QRMethod.Thin).R;
        }

        _values = Factor(signal => motion.Centred(signal.Values));
        _noise = Factor(signal => signal.Noise);
    }

    private SteadySums(Matrix<double> values, Matrix<double> noise, int count) =>
        (_values, _noise, Count) = (values, noise, count);

    /// <summary>The independent rows that the weights are fitted to.</summary>
    public int Count { get; }

    /// <summary>The same problem for other terms, each of which is a weighted sum of these.</summary>
    public SteadySums Of(IEnumerable<double[]> sums)
    {
        Matrix<double> weights = Matrix<double>.Build.DenseOfColumnArrays(sums);
        return new(_values * weights, _noise * weights, Count);
    }

    /// <returns>The weights, at any scale, and how many times less steady the next best independent sum is.</returns>
    public (double[] Weights, double Gap) Steadiest()
    {
        const double RoundingError = 1e-15;
        Vector<double> scales = _values.ColumnNorms(2).Map(norm => norm > 0 ? 1 / norm : 0, Zeros.Include);
        Matrix<double> scaling = Matrix<double>.Build.DenseOfDiagonalVector(scales);
        Matrix<double> scaled = _values * scaling;
        if (scales.Count == 1 || !double.IsFinite(scaled.FrobeniusNorm() + (_noise * scaling).FrobeniusNorm()))
        {
            return ([.. scales.Select(_ => 1.0)], scales.Count == 1 ? double.PositiveInfinity : 0);
        }

        Svd<double> svd = scaled.QR(QRMethod.Thin).R.Svd();
        Vector<double> inverses = svd.S.Map(value => 1 / Math.Max(value, RoundingError), Zeros.Include);
        Matrix<double> whitening = scaling * svd.VT.Transpose() * Matrix<double>.Build.DenseOfDiagonalVector(inverses);
        Svd<double> noise = (_noise * whitening).QR(QRMethod.Thin).R.Svd();
        int[] order = [.. Enumerable.Range(0, scales.Count).OrderByDescending(index => noise.S[index])];
        return ([.. whitening * noise.VT.Row(order[0])], noise.S[order[0]] / noise.S[order[1]]);
    }

    /// <summary>‖Xw‖ / ‖Dw‖, which is near 1 for a law under noise.</summary>
    public double Misfit(double[] weights) =>
        Size(_values, weights) / Size(_noise, weights) is var misfit and >= 0 ? misfit : double.PositiveInfinity;

    /// <summary>With the fewest digits that the data allows, and with one of the <paramref name="units"/> as 1.</summary>
    public double[] Rounded(double[] weights, int[] units)
    {
        double misfit = Misfit(weights);
        bool Allows(double[] rounded)
        {
            double travel = Spans.Norm([.. _values.ColumnNorms(2).Zip(rounded, (norm, weight) => norm * weight)]);
            return BodyPolicy.MayRound(
                Misfit(rounded) / misfit,
                Size(_values, rounded) / travel,
                rounded.Length,
                Count
            );
        }

        IEnumerable<double[]> roundings =
            from digits in Enumerable.Range(1, MaxDigits)
            from unit in units
            select Array.ConvertAll(weights, weight => Rounding.ToDigits(weight / weights[unit], digits));
        return roundings.FirstOrDefault(Allows)
            ?? Array.ConvertAll(weights, weight => Rounding.ToDigits(weight / weights[units[0]], MaxDigits + 2));
    }

    private static double Size(Matrix<double> factor, double[] weights) =>
        (factor * Vector<double>.Build.Dense(weights)).L2Norm();
}
