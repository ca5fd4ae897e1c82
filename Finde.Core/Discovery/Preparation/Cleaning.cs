using Finde.Core.Data;

namespace Finde.Core.Discovery.Preparation;

/// <summary>Removes from series what is no part of the motion.</summary>
internal static class Cleaning
{
    /// <summary>Gaussian noise passes this many deviations once in 500 million rows.</summary>
    private const double SpikeDeviations = 6;

    /// <summary>More spikes than this are the motion's own sharp turns.</summary>
    private const double MaxSpikeShare = 0.05;

    /// <summary>A step across this share of a full turn is an angle wrapping round.</summary>
    private const double MinWrap = 0.7;

    private static readonly double[] FullTurns = [Math.Tau, 360];

    /// <summary>Makes each angle that wraps round, in radians or degrees, run on.</summary>
    /// <param name="conditions">Their columns stay as they are, since an input may well jump.</param>
    public static Trajectories Unwrap(Trajectories data, Conditions? conditions = null)
    {
        double? TurnOf(int column) => conditions?.Contains(column) == true ? null : FullTurn(data, column);

        double?[] turns = [.. Enumerable.Range(0, data.Dimension).Select(TurnOf)];
        return turns.All(turn => turn is null) ? data : new([.. data.Series.Select(series => Unwrap(series, turns))]);
    }

    /// <summary>Leaves out the single rows that stand far from both of their neighbours.</summary>
    public static Series WithoutSpikes(Series series, double[] noise)
    {
        int[] spikes =
        [
            .. Enumerable
                .Range(0, series.Steps + 1)
                .Where(row => noise.Where((sigma, column) => IsSpike(series, row, column, sigma)).Any()),
        ];
        return spikes.Length == 0 || spikes.Length > MaxSpikeShare * series.Steps + 1
            ? series
            : Rows(series, [.. Enumerable.Range(0, series.Steps + 1).Except(spikes)]);
    }

    /// <summary>The given rows alone, at their own times.</summary>
    public static Series Rows(Series series, int[] rows)
    {
        double[] times = series.Times();
        double[] states = [.. rows.SelectMany(row => series[row].ToArray())];
        return series with
        {
            States = states,
            Intervals = [.. rows.Zip(rows.Skip(1), (before, after) => times[after] - times[before])],
        };
    }

    private static double? FullTurn(Trajectories data, int column)
    {
        IEnumerable<double> values = data.Series.SelectMany(series => series.Column(column));
        double range = values.Max() - values.Min();
        double turn = FullTurns.FirstOrDefault(full => range > MinWrap * full && range < full / MinWrap);
        if (turn == 0)
        {
            return null;
        }

        double[] steps =
        [
            .. data.Series.SelectMany(series =>
                series
                    .Column(column)
                    .Zip(series.Column(column).Skip(1), (before, after) => Math.Abs(after - before) / turn)
            ),
        ];
        bool wraps = steps.Any(step => step > MinWrap);
        return wraps && !steps.Any(step => step is > 1 - MinWrap and <= MinWrap) ? turn : null;
    }

    private static Series Unwrap(Series series, double?[] turns)
    {
        double[] states = [.. series.States];
        for (int at = turns.Length; at < states.Length; at++)
        {
            if (turns[at % turns.Length] is { } turn)
            {
                states[at] -= turn * Math.Round((states[at] - states[at - turns.Length]) / turn);
            }
        }

        return series with
        {
            States = states,
        };
    }

    /// <summary>
    /// A spike of height h gives fourth differences of −4h, 6h and −4h around it, which smooth motion never does.
    /// </summary>
    private static bool IsSpike(Series series, int row, int column, double sigma)
    {
        if (row < 3 || row > series.Steps - 3)
        {
            return false;
        }

        double Fourth(int at) =>
            series[at - 2][column]
            - 4 * series[at - 1][column]
            + 6 * series[at][column]
            - 4 * series[at + 1][column]
            + series[at + 2][column];

        double peak = Fourth(row);
        return Math.Abs(peak) > SpikeDeviations * Math.Sqrt(70) * sigma
            && Fourth(row - 1) / peak is > -0.9 and < -0.45
            && Fourth(row + 1) / peak is > -0.9 and < -0.45;
    }
}
