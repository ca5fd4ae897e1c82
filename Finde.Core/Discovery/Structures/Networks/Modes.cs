using Finde.Core.Numerics;

namespace Finde.Core.Discovery.Structures.Networks;

/// <summary>
/// The independent shapes in time that some columns are made of, largest first: the R of a QR factorisation with column
/// pivoting. It is as accurate for a small column as for a large one, and stops at the rank, unlike MathNet's.
/// </summary>
/// <param name="Rows">[mode][column], as root mean squares.</param>
/// <param name="Sizes">The largest entry of each row.</param>
internal sealed record Modes(double[][] Rows, double[] Sizes)
{
    /// <summary>More modes than this add time, and no certainty.</summary>
    private const int MaxCount = 100;

    /// <param name="floor">Smaller modes are left out.</param>
    public static Modes Of(IEnumerable<double[]> columns, double floor)
    {
        double[][] rest = [.. columns.Select(column => column.ToArray())];
        double root = Math.Sqrt(rest[0].Length);
        List<double[]> rows = [];
        List<double> sizes = [];
        while (rows.Count < Math.Min(MaxCount, rest.Length))
        {
            double[] pivot = rest.MaxBy(column => Spans.Dot(column, column))!;
            double length = Spans.Norm(pivot);
            if (!(length > floor * root))
            {
                break;
            }

            double[] shape = Array.ConvertAll(pivot, value => value / length);
            var row = new double[rest.Length];
            for (int i = 0; i < rest.Length; i++)
            {
                double share = Spans.Dot(shape, rest[i]);
                Spans.AddScaled(shape, -share, rest[i]);
                row[i] = share / root;
            }

            rows.Add(row);
            sizes.Add(length / root);
        }

        return new([.. rows], [.. sizes]);
    }

    /// <summary>The rows in units of an error, each scaled down where its entries would pass <paramref name="largest"/>.</summary>
    public double[][] InUnitsOf(double error, double largest) =>
        [.. Rows.Zip(Sizes, (row, size) => Array.ConvertAll(row, value => value / Math.Max(error, size / largest)))];
}
