using Finde.Core.Data;
using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Preparation;

/// <summary>Recognises sensors in a row from the data alone, whatever their names, order or spacing.</summary>
internal static class Neighbours
{
    /// <summary>Fewer columns than this are too short a row for a stencil to fit better than the noise.</summary>
    private const int MinColumns = 4;

    /// <summary>Neighbours correlate at least this well.</summary>
    private const double MinCorrelation = 0.8;

    /// <summary>Sensors of one quantity swing alike, to within this factor.</summary>
    private const double MaxRatio = 2;

    private const int MaxRows = 500;

    /// <summary>Whether nearly all of the columns hang together in one chain of neighbours.</summary>
    public static bool AreARow(Trajectories data, double[] deviation)
    {
        const double MinShare = 0.8;
        int every = data.Rows / MaxRows + 1;
        double[] Standardised(int column)
        {
            double[] values =
            [
                .. data.Series.SelectMany(series => series.Column(column)).Where((_, row) => row % every == 0),
            ];
            double mean = values.Mean();
            double length = values.PopulationStandardDeviation() * Math.Sqrt(values.Length);
            return Array.ConvertAll(values, value => (value - mean) / length);
        }

        double[][] columns = [.. Enumerable.Range(0, data.Dimension).Select(Standardised)];
        bool AreNeighbours(int i, int j) =>
            Math.Max(deviation[i], deviation[j]) <= MaxRatio * Math.Min(deviation[i], deviation[j])
            && Spans.Dot(columns[i], columns[j]) >= MinCorrelation;

        List<int> left = [.. Enumerable.Range(0, columns.Length)];
        while (left.Count >= Math.Max(MinColumns, MinShare * columns.Length))
        {
            List<int> chain = [left[0]];
            left.RemoveAt(0);
            for (int at = 0; at < chain.Count; at++)
            {
                List<int> next = left.FindAll(other => AreNeighbours(chain[at], other));
                chain.AddRange(next);
                left.RemoveAll(next.Contains);
            }

            if (chain.Count >= Math.Max(MinColumns, MinShare * columns.Length))
            {
                return true;
            }
        }

        return false;
    }
}
