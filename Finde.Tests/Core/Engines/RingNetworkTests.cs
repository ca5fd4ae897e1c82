using CsCheck;
using Finde.Core.Engines.Simd;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Models;
using Finde.Tests.Support;
using static Finde.Tests.Support.Numeric;

namespace Finde.Tests.Core.Engines;

public class RingNetworkTests
{
    /// <summary>Rings longer than a chunk, and widths beyond one pass of the product, among the usual.</summary>
    private static readonly Gen<(NetworkShape Shape, int Samples)> Cases =
        from size in Gen.OneOf((3, 5), (7, 19), (50, 16), (331, 4), (5, 211))
        from outputs in Gen.Int[1, 3]
        from samples in Gen.Int[1, 15]
        from depth in Gen.Int[1, 3]
        from activation in Gen.Enum<Activation>()
        select (
            new NetworkShape(size.Item1, 1, size.Item2, outputs) { Depth = depth, Activation = activation },
            samples
        );

    [Fact]
    public void Prediction_has_the_bits_of_training_at_every_vector_width() => Cases.Check(40, one =>
        {
            Compare<Lanes128<float>, float>(one.Shape, one.Samples);
            Compare<Lanes256<double>, double>(one.Shape, one.Samples);
            Compare<Lanes512<float>, float>(one.Shape, one.Samples);
        });

    private static void Compare<TV, T>(NetworkShape shape, int samples)
        where TV : unmanaged, ILanes<TV, T>
        where T : unmanaged, System.Numerics.IFloatingPointIeee754<T>
    {
        using var arena = new Arena<T>(TV.Count);
        var network = new Network<TV, T>(shape, 0, samples, arena, jacobian: true);
        network.Load([.. Random(shape.Parameters, seed: 1, deviation: 0.3).Select(T.CreateTruncating)]);
        var atPoint = new ForwardCache<T>(shape, samples, arena, jacobian: true);
        var between = new ForwardCache<T>(shape, samples, arena, jacobian: true, secant: true);
        double[] states = Random(samples * shape.Positions, seed: 2);
        double[] increments = Random(states.Length, seed: 3, deviation: 0.1);
        int stride = shape.Outputs * shape.Positions;
        double[] expected = new double[samples * stride];
        double[] found = new double[expected.Length];

        // A sample that has broken down must not spoil its neighbour.
        states[0] = samples > 1 ? double.NaN : states[0];
        network.ForwardBetween(states, increments, between);
        network.Jacobian(between, expected, stride);
        network.Ring.Jacobian(states, increments, found, stride);
        Assert.Equal(expected, found);
        Assert.All(found[^stride..], value => Assert.True(double.IsFinite(value)));

        network.Forward(states, atPoint);
        network.Jacobian(atPoint, expected, stride);
        network.Ring.Jacobian(states, [], found, stride);
        Assert.Equal(expected, found);

        if (shape.Outputs == 1)
        {
            network.Output(atPoint, expected);
            network.Ring.Output(states, found);
            Assert.Equal(expected, found);
        }
    }
}
