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
    ) => OneStepErrors(predictor, test, maxPairs, cancellation)?.Mean;

    /// <summary>The same, and the error on each trajectory.</summary>
    public static (double Mean, SeriesScores Each)? OneStepErrors(
        Predictor predictor,
        Trajectories test,
        long maxPairs,
        CancellationToken cancellation = default
    )
    {
        int n = test.Dimension;
        int elements = n - (predictor.Conditions?.All.Length ?? 0);
        int pairs = (int)Math.Min(test.Pairs, maxPairs);
        int made = 0;
        var batch = new Batch(predictor.Capacity, n);
        var predicted = new double[batch.States.Length];
        var controls = new StepControl[batch.Rows];
        Array.Fill(controls, new StepControl(predictor.Solver));
        double total = 0;
        var sums = new double[test.Series.Count];
        var counts = new double[test.Series.Count];

        int Pair(int index) => (int)((long)index * test.Pairs / pairs);

        for (int first = 0; first < pairs; first += batch.Rows)
        {
            cancellation.ThrowIfCancellationRequested();
            int rows = Math.Min(batch.Rows, pairs - first);
            for (int row = 0; row < rows; row++)
            {
                test.CopyPair(Pair(first + row), batch, row);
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

                predictor.Conditions?.Clear(error, n);
                double square = Spans.Dot(error, error);
                int series = test.SeriesOf(Pair(first + row));
                total += square / ((double)pairs * elements);
                sums[series] += square / elements;
                counts[series]++;
            }
        }

        double[] means = [.. sums.Zip(counts, (sum, count) => sum / count)];
        return made > 0 ? (total, SeriesScores.Pool(test, means, counts)) : null;
    }

    /// <summary>
    /// The share of steps before a rollout's error first reaches the threshold: its mean over the series, and its value
    /// on each trajectory. Series that were cut from a file's trajectories count by their rows.
    /// </summary>
    public static (double Mean, SeriesScores Each) ValidPredictionTime(
        Predictor predictor,
        Dataset data,
        Trajectories series,
        CancellationToken cancellation = default
    )
    {
        double[] weights = [.. series.Series.Select(one => one.Origin is null ? 1.0 : one.Steps)];
        var shares = new double[weights.Length];
        double total = 0;
        foreach (int[] chunk in Enumerable.Range(0, shares.Length).Chunk(predictor.Capacity))
        {
            double sum = 0;
            foreach ((int index, double share) in ValidShares(predictor, data, series.Series, chunk, cancellation))
            {
                shares[index] = share;
                sum += weights[index] * share;
            }

            total += sum;
        }

        return (total / weights.Sum(), SeriesScores.Pool(series, shares, weights));
    }

    /// <summary>
    /// Rolls the series out together. One that ends, errs or breaks down leaves the batch, and the others go on.
    /// </summary>
    private static List<(int Index, double Share)> ValidShares(
        Predictor predictor,
        Dataset data,
        IReadOnlyList<Series> all,
        int[] active,
        CancellationToken cancellation
    )
    {
        int n = data.Train.Dimension;
        int count = active.Length;
        double[] states = [.. active.SelectMany(index => all[index][0].ToArray())];
        var increments = new double[states.Length];
        var intervals = new double[count];
        StepControl[] controls = [.. active.Select(_ => new StepControl(predictor.Solver))];
        List<(int, double)> shares = [];
        for (int step = 1; count > 0; step++)
        {
            cancellation.ThrowIfCancellationRequested();
            for (int row = 0; row < count; row++)
            {
                Series truth = all[active[row]];
                intervals[row] = truth.Intervals[step - 1];
                data.Conditions?.SetInputs(data.Conditions.InputsOf(truth[step - 1]), states.Row(row, n));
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
                Series truth = all[active[row]];
                Spans.AddScaled(increments.Row(row, n), 1, states.Row(row, n));
                bool valid = IsValid(states.Row(row, n), truth, step, data);
                if (!valid || step == truth.Steps)
                {
                    shares.Add((active[row], (double)(valid ? step : step - 1) / truth.Steps));
                    continue;
                }

                states.Row(row, n).CopyTo(states.Row(kept, n));
                active[kept] = active[row];
                controls[kept] = controls[row];
                kept++;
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
            if (data.ScaledError(state, truth[near]) < Threshold)
            {
                return true;
            }
        }

        return false;
    }
}
