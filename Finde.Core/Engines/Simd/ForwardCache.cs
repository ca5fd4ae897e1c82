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
        Matrix<T>[] Several(int count) => [.. Enumerable.Range(0, count).Select(_ => Hidden())];

        bool keepsSlopes = shape.Activation != Activation.Tanh;
        Units<T> NewUnits(int layer) =>
            new(Hidden(), keepsSlopes ? Hidden() : null, secant || (keepsSlopes && jacobian) ? Hidden() : null);
        Point NewPoint() =>
            new(
                arena.Matrix(capacity * shape.Positions, shape.Inputs),
                [.. Enumerable.Range(0, shape.Depth).Select(NewUnits)]
            );

        Points = secant ? [NewPoint(), NewPoint()] : [NewPoint()];
        Slopes = [.. Points[0].Layers.Select(units => secant ? new Slope<T>(Hidden()) : units.Slope)];
        Cotangents = [.. Enumerable.Range(0, shape.Depth - 1).Select(_ => Several(jacobian ? shape.Outputs : 0))];
    }

    public int Rows { get; set; }

    /// <summary>u, and for a secant also u′.</summary>
    public Point[] Points { get; }

    /// <summary>For each hidden layer, the slope that the Jacobian uses: at the point, or between the two.</summary>
    public Slope<T>[] Slopes { get; }

    /// <summary>For each hidden layer but the last, each output's derivative by that layer's values.</summary>
    public Matrix<T>[][] Cotangents { get; }

    /// <param name="Layers">The hidden ones.</param>
    public sealed record Point(Matrix<T> Input, Units<T>[] Layers)
    {
        /// <summary>What a layer multiplies: the input, or the values of the layer before.</summary>
        public Matrix<T> Below(int layer, int rows) => (layer == 0 ? Input : Layers[layer - 1].Values).Top(rows);
    }
}
