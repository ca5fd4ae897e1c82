using Finde.Core.Data;
using Finde.Core.Models;
using Finde.Core.Numerics;
using Finde.Core.Solvers;

namespace Finde.Core.Trials;

/// <summary>The paper's two measures of a trained model (section 4.1).</summary>
internal static class Metrics
{
    /// <summary>The squared error, in the training data's variances, at which a prediction stops being valid.</summary>
    public const double Threshold = 0.01;

    /// <summary>
    /// The mean over pairs and elements of (predicted − true state)², not divided by Δt². It is taken over at most
    /// <paramref name="maxPairs"/> evenly spaced pairs. Where the model cannot make the step it counts as standing
    /// still; if it can make none, the result is null.
    /// </summary>
    public static double? OneStepError(
        Predictor predictor,
        Trajectories test,
        long maxPairs,
        CancellationToken cancellation = default
    )
    {
        int n = test.Dimension;
        int pairs = (int)Math.Min(test.Pairs, maxPairs);
        int made = 0;
        var batch = new Batch(predictor.Capacity, n);
        var predicted = new double[batch.States.Length];
        var controls = new StepControl[batch.Rows];
        Array.Fill(controls, new StepControl(predictor.Solver));
        double total = 0;
        for (int first = 0; first < pairs; first += batch.Rows)
        {
            cancellation.ThrowIfCancellationRequested();
            int rows = Math.Min(batch.Rows, pairs - first);
            for (int row = 0; row < rows; row++)
            {
                test.CopyPair((int)((long)(first + row) * test.Pairs / pairs), batch, row);
            }

            predictor.Step(
                batch.States.AsSpan(0, rows * n),
                batch.Intervals.AsSpan(0, rows),
                controls,
                predicted.AsSpan(0, rows * n)
            );
            for (int row = 0; row < rows; row++)
            {
                Span<double> error = batch.Increments.Row(row, n);
                if (double.IsFinite(Spans.Norm(predicted.Row(row, n))))
                {
                    Spans.AddScaled(predicted.Row(row, n), -1, error);
                    made++;
                }
                else
                {
                    controls[row] = new StepControl(predictor.Solver);
                }

                total += Spans.Dot(error, error) / ((double)pairs * n);
            }
        }

        return made > 0 ? total : null;
    }

    /// <summary>
    /// The mean, over the test series, of the share of steps before a rollout's error first reaches the threshold.
    /// </summary>
    public static double ValidPredictionTime(
        Predictor predictor,
        Dataset data,
        CancellationToken cancellation = default
    ) =>
        data.Test.Series.Chunk(predictor.Capacity).Sum(chunk => ValidShares(predictor, data, chunk, cancellation))
        / data.Test.Series.Count;

    /// <summary>The mean squared error of one state, with each element in its own units.</summary>
    public static double ScaledError(ReadOnlySpan<double> state, ReadOnlySpan<double> expected, double[] units)
    {
        double total = 0;
        for (int i = 0; i < state.Length; i++)
        {
            double error = (state[i] - expected[i]) / units[i];
            total += error * error;
        }

        return total / state.Length;
    }

    /// <summary>
    /// Rolls the series out together. One that ends, errs or breaks down leaves the batch, and the others go on.
    /// </summary>
    private static double ValidShares(Predictor predictor, Dataset data, Series[] open, CancellationToken cancellation)
    {
        int n = data.Test.Dimension;
        int count = open.Length;
        double[] states = [.. open.SelectMany(series => series[0].ToArray())];
        double[] increments = new double[states.Length];
        double[] intervals = new double[count];
        StepControl[] controls = [.. open.Select(_ => new StepControl(predictor.Solver))];
        double shares = 0;
        for (int step = 1; count > 0; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int row = 0; row < count; row++)
            {
                intervals[row] = open[row].Intervals[step - 1];
            }

            predictor.Step(
                states.AsSpan(0, count * n),
                intervals.AsSpan(0, count),
                controls,
                increments.AsSpan(0, count * n)
            );
            int kept = 0;
            for (int row = 0; row < count; row++)
            {
                Spans.AddScaled(increments.Row(row, n), 1, states.Row(row, n));
                bool valid = IsValid(states.Row(row, n), open[row], step, data);
                if (valid && step < open[row].Steps)
                {
                    states.Row(row, n).CopyTo(states.Row(kept, n));
                    open[kept] = open[row];
                    controls[kept] = controls[row];
                    kept++;
                }
                else
                {
                    shares += (double)(valid ? step : step - 1) / open[row].Steps;
                }
            }

            count = kept;
        }

        return shares;
    }

    private static bool IsValid(ReadOnlySpan<double> state, Series truth, int step, Dataset data)
    {
        for (
            int near = Math.Max(0, step - data.Traits.TimeSlack);
            near <= Math.Min(truth.Steps, step + data.Traits.TimeSlack);
            near++
        )
        {
            if (ScaledError(state, truth[near], data.Units) < Threshold)
            {
                return true;
            }
        }

        return false;
    }
}
