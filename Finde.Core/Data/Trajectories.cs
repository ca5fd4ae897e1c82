using System.Runtime.CompilerServices;
using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Data;

/// <summary>Series of one system, whose pairs of successive states are numbered across all of them.</summary>
internal sealed class Trajectories
{
    private readonly int[] _firstPairs;
    private readonly double[][] _states;
    private readonly double[][] _intervals;

    public Trajectories(IReadOnlyList<Series> series)
    {
        Series = series;
        Dimension = series[0].Dimension;
        _states = [.. series.Select(one => one.States)];
        _intervals = [.. series.Select(one => one.Intervals)];
        _firstPairs = new int[series.Count];
        for (int i = 0; i < series.Count; i++)
        {
            _firstPairs[i] = Pairs;
            Pairs += series[i].Steps;
        }
    }

    public IReadOnlyList<Series> Series { get; }

    public int Dimension { get; }

    public int Pairs { get; }

    public int Rows => Pairs + Series.Count;

    public long Bytes => Series.Sum(series => (long)series.States.Length * sizeof(double));

    /// <summary>Deviations to divide by: a constant element's is 1.</summary>
    public static double[] Units(double[] deviation) => [.. deviation.Select(value => value > 0 ? value : 1)];

    /// <summary>The starts of the longest series, and among equals the first.</summary>
    public Trajectories Longest(int maxSeries, int maxSteps)
    {
        IEnumerable<Series> longest = Series.OrderByDescending(series => series.Steps).Take(maxSeries);
        return new([.. longest.Select(series => series.Slice(0, Math.Min(series.Steps, maxSteps)))]);
    }

    public Trajectories JoinPieces()
    {
        List<List<Series>> trajectories = [];
        foreach (Series piece in Series)
        {
            if (piece.GapBefore == 0)
            {
                trajectories.Add([]);
            }

            trajectories[^1].Add(piece);
        }

        return trajectories.Count == Series.Count ? this : new([.. trajectories.Select(Data.Series.Join)]);
    }

    /// <summary>The index of the series that holds a pair.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int SeriesOf(int pair)
    {
        // Series are often of one length, and the search is slow.
        int guess = (int)((long)pair * _firstPairs.Length / Pairs);
        if (_firstPairs[guess] <= pair && pair < (guess + 1 < _firstPairs.Length ? _firstPairs[guess + 1] : Pairs))
        {
            return guess;
        }

        int found = Array.BinarySearch(_firstPairs, pair);
        return found >= 0 ? found : ~found - 1;
    }

    public void CopyPair(int pair, Batch batch, int row) => CopyPairs([pair], batch, row);

    /// <summary>Into the batch's rows from <paramref name="firstRow"/> on.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyPairs(ReadOnlySpan<int> pairs, Batch batch, int firstRow = 0)
    {
        // Random pairs miss the cache. In a short loop that reads a little of each, those waits overlap.
        int n = Dimension;
        for (int row = 0; row < pairs.Length; row++)
        {
            int index = SeriesOf(pairs[row]);
            int step = pairs[row] - _firstPairs[index];
            batch.States[(firstRow + row) * n] = _states[index][step * n];
            batch.Increments[(firstRow + row) * n] = _states[index][(step + 2) * n - 1];
            batch.Intervals[firstRow + row] = _intervals[index][step];
        }

        for (int row = 0; row < pairs.Length; row++)
        {
            int index = SeriesOf(pairs[row]);
            ReadOnlySpan<double> both = _states[index].AsSpan((pairs[row] - _firstPairs[index]) * n, 2 * n);
            Span<double> state = batch.States.Row(firstRow + row, n);
            Span<double> increment = batch.Increments.Row(firstRow + row, n);
            for (int i = 0; i < state.Length; i++)
            {
                state[i] = both[i];
                increment[i] = both[n + i] - both[i];
            }
        }
    }

    /// <summary>
    /// Each pair's first state, with the <see cref="RateStencil"/> there in place of its increment. Every series must
    /// be long enough for that.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyRates(ReadOnlySpan<int> pairs, Batch batch)
    {
        // The pairs lie amid the stencils, so copying them first also overlaps the waits for the cache.
        CopyPairs(pairs, batch);
        int n = Dimension;
        for (int row = 0; row < pairs.Length; row++)
        {
            int index = SeriesOf(pairs[row]);
            int step = pairs[row] - _firstPairs[index];
            int first = RateStencil.FirstRow(step, _intervals[index].Length);
            ReadOnlySpan<double> weights = RateStencil.Weights.Row(step - first, RateStencil.Rows);
            Spans.CombineRows(
                weights,
                _states[index].AsSpan(first * n, RateStencil.Rows * n),
                batch.Increments.Row(row, n)
            );
        }
    }

    /// <summary>The mean and the standard deviation of each element of the state.</summary>
    public (double[] Mean, double[] Deviation) Moments()
    {
        double[] mean = Average((value, _) => value);
        double[] variance = Average((value, i) => (value - mean[i]) * (value - mean[i]));
        return (mean, [.. variance.Select(Math.Sqrt)]);
    }

    public double MedianStep() =>
        Series.SelectMany(series => series.Intervals).Where((_, pair) => pair % (Pairs / 100_000 + 1) == 0).Median();

    /// <summary>The root mean square of each element's rate of change.</summary>
    public double[] TypicalRates()
    {
        var squares = new double[Dimension];
        foreach (Series series in Series)
        {
            for (int step = 0; step < series.Steps; step++)
            {
                ReadOnlySpan<double> state = series[step];
                ReadOnlySpan<double> next = series[step + 1];
                for (int i = 0; i < squares.Length; i++)
                {
                    double rate = (next[i] - state[i]) / series.Intervals[step];
                    squares[i] += rate * rate;
                }
            }
        }

        return [.. squares.Select(square => Math.Sqrt(square / Pairs))];
    }

    private double[] Average(Func<double, int, double> term)
    {
        var sums = new double[Dimension];
        foreach (Series series in Series)
        {
            for (int at = 0; at < series.States.Length; at += Dimension)
            {
                for (int i = 0; i < Dimension; i++)
                {
                    sums[i] += term(series.States[at + i], i);
                }
            }
        }

        return [.. sums.Select(sum => sum / Rows)];
    }
}
