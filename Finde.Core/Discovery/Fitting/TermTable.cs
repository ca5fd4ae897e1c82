using System.Collections.Concurrent;
using Finde.Core.Discovery.Preparation;
using Finde.Core.Formulas;
using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Fitting;

/// <summary>
/// One term on the training series, scaled to a unit spread. Products of these vectors are means over rows.
/// </summary>
/// <param name="Residuals">
/// Its means over blocks of rows, less what a conserved quantity may do: keep a level, or if it decays slowly also a
/// slope.
/// </param>
/// <param name="Slopes">By each column that it uses, in deviations, on a sample of the rows.</param>
/// <param name="Spread">What it was divided by.</param>
internal sealed record TermData(double[] Residuals, (int Column, double[] Slope)[] Slopes, double Spread);

/// <summary>
/// Tabulates terms on the training series, each once. A conserved sum keeps its value in the mean over any rows, so
/// terms are averaged over short blocks, which lowers the noise and adds no bias.
/// </summary>
internal sealed class TermTable
{
    /// <summary>Blocks are not made so long that fewer than this many are left.</summary>
    private const int MinBlocks = 200;

    /// <summary>Enough for the largest library, several times over.</summary>
    private const int MaxBlocks = 2800;
    private const int GradientRows = 1000;

    /// <summary>A term whose steepest row holds this share of its squared gradient has a pole in the data.</summary>
    private const double MaxRowShare = 0.2;

    private readonly ConcurrentDictionary<Expression, TermData?> _terms = [];
    private readonly ConcurrentDictionary<Expression, Jet> _parts = [];
    private readonly double[][] _columns;
    private readonly int[] _gradientRows;
    private readonly double[] _blockTimes;

    /// <summary>The runs of blocks that share a level.</summary>
    private readonly List<Range> _windows = [];
    private readonly bool _detrends;

    /// <param name="windowRows">For slow quantities, the rows over which a quantity may change at a steady rate.</param>
    public TermTable(Observations data, int? windowRows = null)
    {
        Data = data;
        _detrends = windowRows is not null;
        SeriesTable series = data.Train;
        int shortest = series.Series.Select(series => series.Steps + 1).Append(windowRows ?? int.MaxValue).Min();
        int affordable = Math.Max(1, Math.Min(series.Rows / MinBlocks, shortest / 4));
        BlockRows = data.IsNoisy ? Math.Min(data.SteadyRows, affordable) : 1;

        int step = BlockRows * (series.Rows / BlockRows / MaxBlocks + 1);
        List<int> starts = [];
        foreach (Range range in series.Ranges)
        {
            int length = range.End.Value - range.Start.Value;
            int[] blocks =
            [
                .. Enumerable
                    .Range(0, (length - BlockRows) / step + 1)
                    .Select(block => range.Start.Value + block * step),
            ];
            foreach (
                int[] window in blocks
                    .Chunk(Math.Max(4, (windowRows ?? int.MaxValue) / step))
                    .Where(window => window.Length > (_detrends ? 2 : 1))
            )
            {
                _windows.Add(starts.Count..(starts.Count + window.Length));
                starts.AddRange(window);
            }
        }

        int[] rows = [.. starts.SelectMany(start => Enumerable.Range(start, BlockRows))];
        _columns = [.. series.Columns.Select(column => rows.Select(row => column[row]).ToArray())];
        _blockTimes = [.. starts.Select(start => series.Times[start])];
        int sampled = Math.Min(GradientRows, rows.Length);
        _gradientRows = [.. Enumerable.Range(0, sampled).Select(i => (int)((long)i * rows.Length / sampled))];
        DegreesOfFreedom = starts.Count - _windows.Count * (_detrends ? 2 : 1);
    }

    public Observations Data { get; }

    public int BlockRows { get; }

    /// <summary>Of the residuals.</summary>
    public int DegreesOfFreedom { get; }

    /// <summary>Null for a term that is undefined on some row, is constant, or has a pole in the data.</summary>
    public TermData? Of(Expression term) => _terms.GetOrAdd(term, key => Tabulate(key, _parts));

    /// <summary>For a term that will not be asked for again.</summary>
    public TermData? Once(Expression term) =>
        _terms.TryGetValue(term, out TermData? known) ? known : Tabulate(term, null);

    /// <summary>[N][rows], on the rows of <see cref="TermData.Slopes"/>, and in deviations.</summary>
    public double[][] Gradient(Expression formula)
    {
        Jet jet = Jet.Of(formula, [.. _columns.Select(column => _gradientRows.Select(row => column[row]).ToArray())]);

        double[] Slope(double spread, int column) =>
            jet.Partials.TryGetValue(column, out var partial)
                ? [.. partial.Slope.Select(value => value * spread)]
                : new double[_gradientRows.Length];

        return [.. Data.Deviation.Select(Slope)];
    }

    private TermData? Tabulate(Expression term, ConcurrentDictionary<Expression, Jet>? parts)
    {
        Jet jet = Data.Evaluate(term, _columns, parts);
        double[] values = jet.Debiased(Data.Noise.Certain);
        double spread = ArrayStatistics.PopulationStandardDeviation(values);
        if (!(spread > 0 && double.IsFinite(spread)) || jet.Partials.Values.Any(partial => HasPole(partial.Slope)))
        {
            return null;
        }

        double[] Sampled(int column, double[] slope)
        {
            double scale = Data.Deviation[column] / spread / Math.Sqrt(_gradientRows.Length);
            return Array.ConvertAll(_gradientRows, row => slope[row] * scale);
        }

        return new(
            Residuals(values, spread),
            [.. jet.Partials.Select(partial => (partial.Key, Sampled(partial.Key, partial.Value.Slope)))],
            spread
        );
    }

    private static bool HasPole(double[] slope)
    {
        double steepest = ArrayStatistics.MaximumAbsolute(slope);
        double total = SymmetricMatrix.Dot(slope, slope);
        return !double.IsFinite(total) || steepest * steepest > (MaxRowShare + 20.0 / slope.Length) * total;
    }

    private double[] Residuals(double[] values, double spread)
    {
        var means = new double[_blockTimes.Length];
        double scale = 1 / (BlockRows * spread * Math.Sqrt(DegreesOfFreedom));
        for (int row = 0; row < values.Length; row++)
        {
            means[row / BlockRows] += (values[row] - values[0]) * scale;
        }

        foreach (Range window in _windows)
        {
            Centre(means.AsSpan(window));
            if (_detrends)
            {
                double[] times = _blockTimes[window];
                Centre(times);
                Spans.AddScaled(
                    times,
                    -Spans.Dot(times, means.AsSpan(window)) / Spans.Dot(times, times),
                    means.AsSpan(window)
                );
            }
        }

        return means;
    }

    private static void Centre(Span<double> values)
    {
        double sum = 0;
        foreach (double value in values)
        {
            sum += value;
        }

        foreach (ref double value in values)
        {
            value -= sum / values.Length;
        }
    }
}
