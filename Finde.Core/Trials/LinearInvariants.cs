using Finde.Core.Data;
using Finde.Core.Models;
using Finde.Core.Solvers;
using MathNet.Numerics.LinearAlgebra;

namespace Finde.Core.Trials;

/// <summary>
/// The linear invariants of the training series: the directions in which no state ever moves. Linear algebra finds them
/// exactly, and they then hold everywhere, where a network would only fit them over the region that it has seen.
/// </summary>
internal static class LinearInvariants
{
    private const int MostPairs = 4000;

    /// <summary>Movement below this share of the largest, as a variance, is none. Data stored as float32 just meets it.</summary>
    private const double Still = 1e-10;

    /// <summary>At most <paramref name="most"/> orthonormal gradients in the model's coordinates, [count, N]. Those that differ most between states come first.</summary>
    public static double[] Find(Trajectories train, Scaling scaling, int most)
    {
        int n = train.Dimension;
        var pairs = new Batch(Math.Min(train.Pairs, MostPairs), n);
        for (int row = 0; row < pairs.Rows; row++)
        {
            train.CopyPair((int)((long)row * train.Pairs / pairs.Rows), pairs, row);
        }

        scaling.Encode(pairs);
        var movement = SecondMoments(pairs.Increments, n).Evd(Symmetricity.Symmetric);
        int count = movement.EigenValues.Count(value => value.Real < Still * movement.EigenValues[n - 1].Real);

        // With few pairs, directions are still only because they have not been seen.
        if (Math.Min(count, most) == 0 || pairs.Rows < 4 * n)
        {
            return [];
        }

        Matrix<double> still = movement.EigenVectors.SubMatrix(0, n, 0, count);
        Matrix<double> ordered = still * (-still.Transpose() * SecondMoments(pairs.States, n) * still).Evd(Symmetricity.Symmetric).EigenVectors;
        return ordered.ToColumnMajorArray()[..(Math.Min(count, most) * n)];
    }

    private static Matrix<double> SecondMoments(double[] table, int n)
    {
        var sums = new double[n * n];
        for (int at = 0; at < table.Length; at++)
        {
            Spans.AddScaled(table.Row(at / n, n), table[at], sums.Row(at % n, n));
        }

        return Matrix<double>.Build.Dense(n, n, sums);
    }
}
