using MathNet.Numerics.LinearAlgebra;

namespace Finde.Core.Data.Files.Frames;

/// <summary>The cell of a simulation: position = origin + Σ fraction·edge.</summary>
internal sealed class Box
{
    private readonly double[][] _edges;
    private readonly double[][] _inverse;
    private readonly double[] _origin;

    private Box(double[][] edges, double[] origin, bool[] isPeriodic)
    {
        (_edges, _origin, IsPeriodic) = (edges, origin, isPeriodic);
        _inverse = Matrix<double>.Build.DenseOfColumnArrays(edges).Inverse().ToRowArrays();
    }

    /// <summary>Along each edge.</summary>
    public bool[] IsPeriodic { get; }

    /// <returns>Null if the edges enclose no volume.</returns>
    public static Box? Of(double[][] edges, double[] origin, bool[] isPeriodic) =>
        Math.Abs(Matrix<double>.Build.DenseOfColumnArrays(edges).Determinant()) > 0
            ? new(edges, origin, isPeriodic)
            : null;

    public double[] ToFractions(double[] position) =>
        Array.ConvertAll(_inverse, row =>
            row.Select((weight, axis) => weight * (position[axis] - _origin[axis])).Sum()
        );

    public double[] FromFractions(double[] fractions) => Shift(_origin, fractions);

    /// <summary>The position, moved by that many of each edge.</summary>
    public double[] Shift(double[] position, double[] counts) =>
        [.. position.Select((at, axis) => at + _edges.Select((edge, index) => counts[index] * edge[axis]).Sum())];
}
