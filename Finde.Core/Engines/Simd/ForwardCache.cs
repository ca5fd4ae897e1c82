using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Models;

namespace Finde.Core.Engines.Simd;

/// <summary>What one pass through a network leaves behind for its adjoint. Rows are samples × positions.</summary>
internal sealed class ForwardCache<T>
    where T : unmanaged
{
    /// <param name="jacobian">Whether the network's Jacobian will be taken.</param>
    /// <param name="secant">Whether that is the discrete Jacobian between two points.</param>
    public ForwardCache(NetworkShape shape, int capacity, Arena<T> arena, bool jacobian, bool secant = false)
    {
        Matrix<T> Hidden() => arena.Matrix(capacity * shape.Positions, shape.Width);
        Point NewPoint() =>
            new(
                arena.Matrix(capacity * shape.Positions, shape.Inputs),
                [Hidden(), Hidden()],
                secant ? [Hidden(), Hidden()] : null
            );

        Points = secant ? [NewPoint(), NewPoint()] : [NewPoint()];
        Slopes = secant ? [Hidden(), Hidden()] : Points[0].Activations;
        Cotangents = jacobian ? [.. Enumerable.Range(0, shape.Outputs).Select(_ => Hidden())] : [];
    }

    public int Rows { get; set; }

    /// <summary>u, and for a secant also u′.</summary>
    public Point[] Points { get; }

    public bool IsSecant => Points.Length == 2;

    /// <summary>
    /// For each hidden layer, the secant's slope, or else the activation that gives the slope at a point.
    /// </summary>
    public Matrix<T>[] Slopes { get; }

    /// <summary>For each output, its derivative by the first hidden layer's activation.</summary>
    public Matrix<T>[] Cotangents { get; }

    /// <param name="SlopeDerivatives">
    /// For each hidden layer, how the secant's slope changes with this point's pre-activation.
    /// </param>
    public sealed record Point(Matrix<T> Input, Matrix<T>[] Activations, Matrix<T>[]? SlopeDerivatives);
}
