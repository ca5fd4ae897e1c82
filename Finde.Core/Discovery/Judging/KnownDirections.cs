using Finde.Core.Numerics;
using MathNet.Numerics.Statistics;

namespace Finde.Core.Discovery.Judging;

/// <summary>
/// The gradients of the laws found so far, made orthonormal in each row. Any function of those laws is conserved as
/// well, and its gradient lies in their span. So only what lies outside it is new.
/// </summary>
/// <param name="Directions">Each is [N][rows].</param>
internal sealed record KnownDirections(IReadOnlyList<double[][]> Directions)
{
    /// <summary>Two quantities whose gradients are this close have the same level sets.</summary>
    public const double SameLevels = 0.02;

    public static KnownDirections None { get; } = new([]);

    public static KnownDirections Of(IEnumerable<double[][]> gradients) =>
        gradients.Aggregate(None, (known, gradient) => known.With(gradient));

    public KnownDirections With(double[][] gradient)
    {
        double[][] rest = Orthogonalize(gradient);
        double[] lengths = Quantity.Lengths(rest);
        double[][] unit =
        [
            .. rest.Select(column => column.Zip(lengths, (value, length) => length > 0 ? value / length : 0).ToArray()),
        ];
        return new([.. Directions, unit]);
    }

    public double[][] Orthogonalize(double[][] gradient)
    {
        double[][] rest = [.. gradient.Select(column => column.ToArray())];
        foreach (double[][] direction in Directions)
        {
            var along = new double[rest[0].Length];
            for (int column = 0; column < rest.Length; column++)
            {
                Spans.AddProduct(direction[column], rest[column], along);
            }

            Spans.ScaleRows([-1], along);
            for (int column = 0; column < rest.Length; column++)
            {
                Spans.AddProduct(along, direction[column], rest[column]);
            }
        }

        return rest;
    }

    /// <summary>The sine of the angle between a gradient and the span, in the middle row.</summary>
    public double Independence(double[][] gradient) =>
        Directions.Count == 0
            ? 1
            : Quantity
                .Lengths(Orthogonalize(gradient))
                .Zip(Quantity.Lengths(gradient), (rest, whole) => whole > 0 ? rest / whole : 0)
                .Median();
}
