using Finde.Core.Numerics;
using MathNet.Numerics.LinearAlgebra.Double;

namespace Finde.Core.Models;

/// <summary>
/// Orthogonal weight matrices and zero biases. One seed gives every variant and K the same base network.
/// </summary>
internal static class InitialWeights
{
    public static double[] Draw(ModelShape shape, int seed)
    {
        var parameters = new double[shape.Parameters];
        int index = 0;
        foreach (LayerShape layer in shape.Layers.Where(layer => layer.Weights > 0))
        {
            var purpose =
                layer.Offset < shape.BaseNetwork.Parameters
                    ? SeededRandom.Purpose.BaseWeights
                    : SeededRandom.Purpose.InvariantWeights;
            var random = new SeededRandom(seed, purpose, index++);
            var tall = new DenseMatrix(Math.Max(layer.Outputs, layer.FanIn), Math.Min(layer.Outputs, layer.FanIn));
            foreach (ref double value in tall.Values.AsSpan())
            {
                value = random.Normal(0, 1);
            }

            // Gram-Schmidt leaves R a positive diagonal, which makes Q uniform over the orthogonal matrices.
            var q = tall.GramSchmidt().Q;
            (layer.Outputs >= layer.FanIn ? q.ToRowMajorArray() : q.ToColumnMajorArray()).CopyTo(
                parameters,
                layer.Offset
            );
        }

        return parameters;
    }
}
