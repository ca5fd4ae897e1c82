using Finde.Core.Data;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Structures.Bodies;

/// <summary>A quantity on each row.</summary>
/// <param name="Noise">How each value changes when noise like the data's own is added to the row.</param>
internal sealed record Signal(double[] Values, double[] Noise)
{
    public static Signal Sum(IEnumerable<(Signal Part, double Weight)> parts, int rows)
    {
        var sum = new Signal(new double[rows], new double[rows]);
        foreach ((Signal part, double weight) in parts)
        {
            Spans.AddScaled(part.Values, weight, sum.Values);
            Spans.AddScaled(part.Noise, weight, sum.Noise);
        }

        return sum;
    }
}

/// <summary>The rows on which the laws of bodies are fitted and judged, with their noise.</summary>
internal sealed class BodyMotion
{
    /// <summary>Rows are thinned to bound the time, which grows with the pairs times the rows.</summary>
    private const int MaxPairRows = 2_000_000;
    private const int MinRows = 1000;
    private const int MaxRows = 20_000;

    /// <summary>Series are left out rather than thinned to fewer rows than this.</summary>
    private const int MinRowsInSeries = 30;

    /// <summary>One row in this many is kept out of every fit.</summary>
    private const int HeldOutEvery = 5;

    /// <summary>Clean data is given this much noise, as a share of each column's motion, to scale the fits.</summary>
    private const double LeastNoise = 1e-9;

    /// <summary>Where most columns look noisier than this, the frames are too far apart to show the noise.</summary>
    private const double MaxNoiseShare = 0.3;

    private readonly int _seed;

    public BodyMotion(Measurements data, BodyLayout layout, int seed)
    {
        _seed = seed;
        Table = new(Thinned(data.Whole, Math.Clamp(MaxPairRows / layout.PairCount, MinRows, MaxRows)));
        States = [.. Table.Series.SelectMany(one => Enumerable.Range(0, one.Steps + 1).Select(i => one[i].ToArray()))];
        Travel = [.. Table.Columns.Select(Deviation)];
        Layout = layout.Along(column => Table.Columns[column].Distinct().Skip(1).Any());
        Noise = new double[Travel.Length];
        foreach (Func<Body, int[]> vector in new Func<Body, int[]>[] { body => body.Position, body => body.Rate })
        {
            int[] columns = [.. Layout.Bodies.SelectMany(vector).Where(column => Travel[column] > 0)];
            bool isResolved = columns.Select(i => data.NoiseLevels[i] / Travel[i]).Median() <= MaxNoiseShare;
            Array.ForEach(columns, i => Noise[i] = isResolved ? data.NoiseLevels[i] : 0);
        }

        ScaleNoise(1);
    }

    public BodyLayout Layout { get; }

    public SeriesTable Table { get; }

    /// <summary>[rows][N].</summary>
    public double[][] States { get; }

    /// <summary>The states with a further draw of their noise.</summary>
    public double[][] Shaken { get; private set; } = [];

    /// <summary>Each column's deviation within a series.</summary>
    public double[] Travel { get; }

    /// <summary>Each column's, as a standard deviation.</summary>
    public double[] Noise { get; }

    public int Rows => States.Length;

    /// <summary>The typical column's noise, as a share of its travel.</summary>
    public double NoiseShare =>
        Layout.Columns.Where(i => Travel[i] > 0).Select(i => Noise[i] / Travel[i]).DefaultIfEmpty().Median();

    public static bool IsHeldOut(int row) => row % HeldOutEvery == HeldOutEvery - 1;

    /// <summary>Fast motion passes for noise, so a law that is steadier than the noise allows corrects it.</summary>
    /// <param name="share">A law's scatter over that which the noise would cause.</param>
    /// <returns>Whether that was clearly less.</returns>
    public bool LowerNoiseTo(double share)
    {
        const double ClearlyLess = 0.4;
        bool isLess = share < ClearlyLess && NoiseShare > 2 * LeastNoise;
        if (isLess)
        {
            ScaleNoise(share);
        }

        return isLess;
    }

    public Signal Evaluate(Expression formula)
    {
        var signal = new Signal(new double[Rows], new double[Rows]);
        for (int row = 0; row < Rows; row++)
        {
            signal.Values[row] = formula.Value(States[row]);
            signal.Noise[row] = formula.Value(Shaken[row]) - signal.Values[row];
        }

        return signal;
    }

    /// <summary>The values less their own series' means.</summary>
    public double[] Centred(double[] values)
    {
        double[] centred = [.. values];
        foreach (Range range in Table.Ranges)
        {
            Span<double> series = centred.AsSpan(range);
            double mean = ArrayStatistics.Mean(values[range]);
            foreach (ref double value in series)
            {
                value -= mean;
            }
        }

        return centred;
    }

    public double Deviation(double[] values) => Spans.Norm(Centred(values)) / Math.Sqrt(values.Length);

    /// <summary>How often the values cross from well below their series' mean to well above it, or back.</summary>
    public int Swings(double[] values)
    {
        const double Band = 0.7;
        double[] centred = Centred(values);
        double band = Band * Deviation(values);
        return Table.Ranges.Sum(range =>
        {
            bool[] sides = [.. centred[range].Where(value => Math.Abs(value) > band).Select(value => value > 0)];
            return sides.Zip(sides.Skip(1)).Count(pair => pair.First != pair.Second);
        });
    }

    /// <summary>How often the values turn back by far more than they scatter.</summary>
    public int Turns(double[] values, double scatter)
    {
        const double Deviations = 8;
        int turns = 0;
        foreach (Range range in Table.Ranges)
        {
            double extreme = values[range.Start];
            int direction = 0;
            foreach (double value in values.AsSpan(range))
            {
                if (direction * (value - extreme) > 0)
                {
                    extreme = value;
                }
                else if (Math.Abs(value - extreme) > Deviations * scatter)
                {
                    turns += Math.Abs(direction);
                    (direction, extreme) = (Math.Sign(value - extreme), value);
                }
            }
        }

        return turns;
    }

    private void ScaleNoise(double factor)
    {
        for (int i = 0; i < Noise.Length; i++)
        {
            Noise[i] = Math.Max(factor * Noise[i], LeastNoise * Travel[i]);
        }

        var normal = new Normal(new Random(_seed));
        Shaken = [.. States.Select(state => state.Select((value, i) => value + Noise[i] * normal.Sample()).ToArray())];
    }

    private static Series[] Thinned(Trajectories data, int rows)
    {
        int stride = (data.Rows + rows - 1) / rows;
        int every = (data.Series.Count * MinRowsInSeries + rows - 1) / rows;
        return stride == 1
            ? [.. data.Series]
            :
            [
                .. data
                    .Series.Where((_, index) => index % every == 0)
                    .Select(one => one.Subsample(Math.Clamp(stride / every, 1, one.Steps))),
            ];
    }
}
