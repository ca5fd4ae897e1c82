using Finde.Core.Discovery.Preparation;

namespace Finde.Core.Discovery.Fitting;

/// <summary>
/// A table's rows in short blocks, and those in windows. Whatever is constant along series has the same mean in every block
/// of a window, and the means have less noise than the rows.
/// </summary>
internal sealed class Blocks
{
    private readonly int _rows;

    /// <summary>The first row of each block.</summary>
    private readonly List<int> _starts = [];

    private readonly List<(int Series, Range Blocks)> _windows = [];

    /// <param name="rows">In a block.</param>
    /// <param name="windowBlocks">The most blocks that share a level.</param>
    public Blocks(SeriesTable table, int rows, int windowBlocks)
    {
        Table = table;
        _rows = rows;
        foreach ((int series, Range range) in table.Ranges.Index())
        {
            (int first, int length) = range.GetOffsetAndLength(table.Rows);
            IEnumerable<int> starts = Enumerable.Range(0, length / rows).Select(block => first + block * rows);
            foreach (int[] window in starts.Chunk(windowBlocks).Where(window => window.Length > 1))
            {
                _windows.Add((series, _starts.Count..(_starts.Count + window.Length)));
                _starts.AddRange(window);
            }
        }
    }

    public SeriesTable Table { get; }

    /// <summary>The blocks of some series, and the degrees of freedom that their <see cref="Residuals"/> have.</summary>
    public (int[] Blocks, int DegreesOfFreedom) Of(IEnumerable<int> series)
    {
        HashSet<int> wanted = [.. series];
        Range[] windows = [.. _windows.Where(window => wanted.Contains(window.Series)).Select(window => window.Blocks)];
        int[] blocks =
        [
            .. windows.SelectMany(window =>
                Enumerable.Range(window.Start.Value, window.End.Value - window.Start.Value)
            ),
        ];
        return (blocks, blocks.Length - windows.Length);
    }

    /// <summary>Each block's mean, less that of its window.</summary>
    public double[] Residuals(double[] values)
    {
        var means = new double[_starts.Count];
        foreach ((_, Range window) in _windows)
        {
            (int first, int count) = window.GetOffsetAndLength(means.Length);
            double origin = values[_starts[first]];
            double level = 0;
            for (int block = first; block < first + count; block++)
            {
                foreach (double value in values.AsSpan(_starts[block], _rows))
                {
                    means[block] += (value - origin) / _rows;
                }

                level += means[block] / count;
            }

            foreach (ref double mean in means.AsSpan(window))
            {
                mean -= level;
            }
        }

        return means;
    }

    /// <summary>Residuals, each times what is constant in its series.</summary>
    public double[] Scaled(double[] residuals, Func<Data.Series, double> factor)
    {
        var scaled = new double[residuals.Length];
        foreach ((int series, Range window) in _windows)
        {
            Numerics.Spans.AddScaled(residuals.AsSpan(window), factor(Table.Series[series]), scaled.AsSpan(window));
        }

        return scaled;
    }
}
