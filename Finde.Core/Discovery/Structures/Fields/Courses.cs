using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Structures.Fields;

/// <summary>Some quantities over time, and the measures of how far they stray within a series.</summary>
internal static class Courses
{
    /// <summary>The means of each run of so many rows, less the mean of their series.</summary>
    /// <param name="course">[series][row].</param>
    public static double[] Deviations(IEnumerable<double[]> course, int block)
    {
        static IEnumerable<double> Centred(double[] means)
        {
            // Differences from the first are exact, which a large mean would otherwise spoil.
            double[] moves = Array.ConvertAll(means, mean => mean - means[0]);
            double level = moves.Average();
            double unbiased = Math.Sqrt(means.Length / (means.Length - 1.0));
            return moves.Select(move => (move - level) * unbiased);
        }

        return
        [
            .. course
                .Where(series => series.Length >= 2 * block)
                .SelectMany(series =>
                    Centred([.. series.Chunk(block).Where(rows => rows.Length == block).Select(rows => rows.Average())])
                ),
        ];
    }

    /// <summary>The covariance within series of the means of blocks of rows.</summary>
    /// <param name="table">[series][row][term].</param>
    public static SymmetricMatrix Covariance(double[][][] table, int block)
    {
        double[][] deviations =
        [
            .. Enumerable
                .Range(0, table[0][0].Length)
                .Select(term => Deviations(table.Select(series => Array.ConvertAll(series, row => row[term])), block)),
        ];
        return new SymmetricMatrix(deviations.Length).Plus(
            1.0 / deviations[0].Length,
            SymmetricMatrix.Gram(deviations)
        );
    }

    /// <summary>A weighted sum of terms on every row.</summary>
    public static double[][] Sum(double[][][] table, int[] terms, double[] weights) =>
        Array.ConvertAll(table, series =>
            Array.ConvertAll(series, row => terms.Zip(weights, (term, weight) => weight * row[term]).Sum())
        );

    /// <summary>Each series' straight line through its rows, as the variance that the line accounts for.</summary>
    public static double[] Trends(IEnumerable<double[]> course) =>
        [
            .. course.Select(series =>
            {
                double[] ramp = [.. series.Select((_, row) => row - (series.Length - 1) / 2.0)];
                double[] moves = Array.ConvertAll(series, value => value - series[0]);
                return Math.Pow(Spans.Dot(ramp, moves), 2) / Spans.Dot(ramp, ramp) / series.Length;
            }),
        ];
}
