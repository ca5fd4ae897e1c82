namespace Finde.Core.Data;

/// <summary>
/// One trajectory: <paramref name="States"/> is [steps + 1, N], and <paramref name="Intervals"/> holds each step's Δt.
/// </summary>
internal sealed record Series(double[] States, double[] Intervals)
{
    /// <summary>
    /// For a piece of a trajectory that missing values have broken, the time since the piece before it ended. Zero if
    /// it begins a trajectory.
    /// </summary>
    public double GapBefore { get; init; }

    /// <summary>
    /// The trajectory that it was cut from, where series are judged by trajectory and by rows. Null if it stands alone.
    /// </summary>
    public int? Origin { get; init; }

    public int Steps => Intervals.Length;

    public int Dimension => States.Length / (Steps + 1);

    public ReadOnlySpan<double> this[int step] => States.AsSpan(step * Dimension, Dimension);

    /// <summary>Each state's time, from 0.</summary>
    public double[] Times()
    {
        var times = new double[Steps + 1];
        for (int step = 0; step < Steps; step++)
        {
            times[step + 1] = times[step] + Intervals[step];
        }

        return times;
    }

    public IEnumerable<double> Column(int index) => Enumerable.Range(0, Steps + 1).Select(step => this[step][index]);

    public Series Slice(int first, int steps) =>
        steps == Steps
            ? this
            : new(States[(first * Dimension)..((first + steps + 1) * Dimension)], Intervals[first..(first + steps)])
            {
                Origin = Origin,
            };

    /// <summary>The pieces of one trajectory as one series, with a long step across each gap.</summary>
    public static Series Join(IReadOnlyList<Series> pieces)
    {
        if (pieces is [var whole])
        {
            return whole;
        }

        double[] states = [.. pieces.SelectMany(piece => piece.States)];
        double[] intervals = [.. pieces.SelectMany(piece => piece.Intervals.Prepend(piece.GapBefore)).Skip(1)];
        return new(states, intervals);
    }

    /// <summary>Every <paramref name="stride"/>-th state, from <paramref name="first"/>.</summary>
    public Series Subsample(int stride, int first = 0)
    {
        int steps = (Steps - first) / stride;
        int n = Dimension;
        var thinned = new Series(new double[(steps + 1) * n], new double[steps]) { Origin = Origin };
        for (int step = 0; step <= steps; step++)
        {
            this[first + step * stride].CopyTo(thinned.States.AsSpan(step * n));
        }

        for (int step = 0; step < steps * stride; step++)
        {
            thinned.Intervals[step / stride] += Intervals[first + step];
        }

        return thinned;
    }

    public Series SelectColumns(int[] columns)
    {
        var states = new double[(Steps + 1) * columns.Length];
        for (int at = 0, n = Dimension; at < states.Length; at++)
        {
            states[at] = States[at / columns.Length * n + columns[at % columns.Length]];
        }

        return this with
        {
            States = states,
        };
    }

    /// <summary>The stretches of two states or more that lie between steps longer than <paramref name="longest"/>.</summary>
    public IEnumerable<Series> SplitAtGaps(double longest) => SplitAtGaps(step => Intervals[step] > longest);

    /// <summary>The same, between the steps that are gaps.</summary>
    public IEnumerable<Series> SplitAtGaps(Func<int, bool> isGap)
    {
        for (int first = 0, step = 0; step <= Steps; step++)
        {
            if (step == Steps || isGap(step))
            {
                if (step > first)
                {
                    yield return Slice(first, step - first);
                }

                first = step + 1;
            }
        }
    }
}
