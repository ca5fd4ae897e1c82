using Finde.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.LinearAlgebra.Factorization;

namespace Finde.Core.Discovery.Structures.Bodies;

/// <summary>
/// Two-stage least squares: the weights w, of which the first is 1, that minimise ‖QᵀXw‖. X holds the terms about their
/// series' means, and Q spans the same terms on the neighbouring rows. Those share a row's motion but not its noise, so
/// noise does not shrink the weights, even of a steep potential. A fit costs the same however many rows there are.
/// </summary>
internal sealed class InstrumentedFit
{
    private const int MaxDigits = 10;

    /// <summary>QᵀX.</summary>
    private readonly Matrix<double> _projected;

    /// <summary>The triangular factor of X.</summary>
    private readonly Matrix<double> _whole;

    public InstrumentedFit(IEnumerable<double[]> terms, BodyMotion motion)
    {
        double[][] centred = [.. terms.Select(motion.Centred)];
        int[] rows =
        [
            .. from range in motion.Table.Ranges
            from row in Enumerable.Range(range.Start.Value + 1, Math.Max(0, range.End.Value - range.Start.Value - 2))
            where !BodyMotion.IsHeldOut(row)
            select row,
        ];
        Matrix<double> Table(Func<double[], int, double> entry) =>
            Matrix<double>.Build.Dense(Math.Max(rows.Length, centred.Length), centred.Length, (at, term) =>
                at < rows.Length ? entry(centred[term], rows[at]) : 0
            );

        Matrix<double> own = Table((values, row) => values[row]);
        Matrix<double> neighbours = Table((values, row) => values[row - 1] + values[row + 1]);
        _projected = neighbours.QR(QRMethod.Thin).Q.TransposeThisAndMultiply(own);
        _whole = own.QR(QRMethod.Thin).R;
        Count = Math.Max(1, rows.Length);
    }

    private InstrumentedFit(Matrix<double> projected, Matrix<double> whole, int count) =>
        (_projected, _whole, Count) = (projected, whole, count);

    /// <summary>The rows that the weights are fitted to.</summary>
    public int Count { get; }

    /// <summary>The same problem for other terms, each of which is a weighted sum of these.</summary>
    public InstrumentedFit Of(IEnumerable<double[]> sums)
    {
        Matrix<double> weights = Matrix<double>.Build.DenseOfColumnArrays(sums);
        return new(_projected * weights, _whole * weights, Count);
    }

    /// <summary>They are not finite if the terms are dependent.</summary>
    public double[] Solve()
    {
        QR<double> others = _projected.RemoveColumn(0).QR(QRMethod.Thin);
        return [1, .. others.Solve(-_projected.Column(0))];
    }

    public Residual Residual(double[] weights)
    {
        Vector<double> vector = Vector<double>.Build.Dense(weights);
        (double misfit, double scatter) = ((_projected * vector).L2Norm(), (_whole * vector).L2Norm());
        return double.IsFinite(misfit + scatter) ? new(misfit, scatter) : new(double.PositiveInfinity, 0);
    }

    /// <summary>Whether the data cannot tell these weights from the best, whose residual is given.</summary>
    public bool Allows(double[] rounded, Residual best)
    {
        Residual own = Residual(rounded);
        double share = own.Scatter / _whole.Column(0).L2Norm();
        return double.IsFinite(own.Misfit)
            && Judging.BodyPolicy.MayRound(best.GainOver(own), share, rounded.Length, Count);
    }

    /// <summary>With the fewest digits that the data allows.</summary>
    public double[] Rounded(double[] weights, Residual best)
    {
        double[] To(int digits) => Array.ConvertAll(weights, weight => Rounding.ToDigits(weight, digits));
        return Enumerable.Range(1, MaxDigits).Select(To).FirstOrDefault(rounded => Allows(rounded, best))
            ?? To(MaxDigits + 2);
    }
}

/// <summary>What a fit leaves.</summary>
/// <param name="Misfit">The part that the neighbouring rows share, which the fit minimises.</param>
/// <param name="Scatter">All of it, with the noise.</param>
internal readonly record struct Residual(double Misfit, double Scatter)
{
    /// <summary>How many times more another fit would scatter, if its noise were the same.</summary>
    public double GainOver(Residual other) =>
        Math.Sqrt(Math.Max(0, 1 + (other.Misfit * other.Misfit - Misfit * Misfit) / (Scatter * Scatter)));
}
