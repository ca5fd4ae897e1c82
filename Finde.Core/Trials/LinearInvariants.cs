using Finde.Core.Conservation;
using Finde.Core.Data;
using Finde.Core.Engines;
using Finde.Core.Formulas;
using Finde.Core.Models;
using Finde.Core.Numerics;
using MathNet.Numerics.LinearAlgebra;

namespace Finde.Core.Trials;

/// <summary>
/// The linear invariants of the training series: the directions in which no state ever moves. Linear algebra finds them
/// exactly, and they then hold everywhere, where a network would only fit them over the region that it has seen.
/// </summary>
internal static class LinearInvariants
{
    private const int MaxPairs = 4000;

    /// <summary>
    /// Movement below this share of the largest, as a variance, is none. Data stored as float32 just meets it.
    /// </summary>
    private const double Still = 1e-10;

    /// <summary>
    /// A direction with less than this share of its square outside the known gradients' span is known.
    /// </summary>
    private const double MinNovelty = 1e-4;

    /// <summary>
    /// At most <paramref name="most"/> orthonormal gradients in the model's coordinates, [count, N]. Those that differ
    /// most between states come first.
    /// </summary>
    /// <param name="known">
    /// Invariants that the model has already, and whose combinations are therefore left out.
    /// </param>
    public static double[] Find(
        Trajectories train,
        Scaling scaling,
        int most,
        Expression[] known,
        Conditions? conditions = null
    )
    {
        int n = train.Dimension;
        var pairs = new Batch(Math.Min(train.Pairs, MaxPairs), n);
        for (int row = 0; row < pairs.Rows; row++)
        {
            train.CopyPair((int)((long)row * train.Pairs / pairs.Rows), pairs, row);
        }

        scaling.Encode(pairs);
        var movement = Movement(pairs, conditions).Evd(Symmetricity.Symmetric);
        int count = movement.EigenValues.Count(value => value.Real < Still * movement.EigenValues[n - 1].Real);

        // With few pairs, directions are still only because they have not been seen.
        if (Math.Min(count, most) == 0 || pairs.Rows < 4 * n)
        {
            return [];
        }

        Matrix<double> still = movement.EigenVectors.SubMatrix(0, n, 0, count);
        if (known.Length > 0)
        {
            var novelty = (still.Transpose() * Unknown(train, scaling, known, conditions) * still).Evd(
                Symmetricity.Symmetric
            );
            int spanned = novelty.EigenValues.Count(value => value.Real < MinNovelty);
            if ((count -= spanned) == 0)
            {
                return [];
            }

            still *= novelty.EigenVectors.SubMatrix(0, count + spanned, spanned, count);
        }

        Matrix<double> ordered =
            still
            * (-still.Transpose() * SecondMoments(pairs.States, n) * still).Evd(Symmetricity.Symmetric).EigenVectors;
        double[] gradients = ordered.ToColumnMajorArray()[..(Math.Min(count, most) * n)];
        conditions?.Clear(gradients, n);
        return gradients;
    }

    /// <summary>
    /// The gradients of some linear formulas, and after them those that were found, made orthonormal together.
    /// </summary>
    public static double[] Join(Expression[] formulas, double[] found, Scaling scaling, Conditions? conditions = null)
    {
        if (formulas.Length == 0)
        {
            return found;
        }

        int n = scaling.Spread.Length;
        double[] rows = [.. new double[formulas.Length * n], .. found];
        new FormulaSet(formulas, scaling).Jacobian(new double[n], [], rows, rows.Length);
        conditions?.Clear(rows, n);
        Eigenbasis.Orthonormalize(rows, n);
        return rows;
    }

    /// <summary>The increments' second moments. A parameter or an input counts as moving on its own, and so is in no law.</summary>
    private static Matrix<double> Movement(Batch pairs, Conditions? conditions)
    {
        int n = pairs.Increments.Length / pairs.Rows;
        conditions?.Clear(pairs.Increments, n);
        Matrix<double> moments = SecondMoments(pairs.Increments, n);
        double largest = moments.Diagonal().Maximum();
        foreach (int column in conditions?.All ?? [])
        {
            moments[column, column] = largest;
        }

        return moments;
    }

    /// <summary>The mean over states of the projection away from the known invariants' gradients.</summary>
    private static Matrix<double> Unknown(
        Trajectories train,
        Scaling scaling,
        Expression[] known,
        Conditions? conditions
    )
    {
        int n = train.Dimension;
        var sample = StateSample.Small(train, scaling.Spread);
        var span = StateSpan.Begin(sample, conditions);
        Array.ForEach(known, formula => span.Add(TabulatedFunctions.Of(sample, [formula])));
        TabulatedFunctions axes = TabulatedFunctions.Of(
            sample,
            [.. scaling.Spread.Select((spread, i) => new Expression.Variable(i) / new Expression.Constant(spread))]
        );
        return SecondMoments(span.Orthogonalize(axes), n) / sample.GradientRows.Length;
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
