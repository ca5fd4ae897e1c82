using Finde.Core.Models;
using Finde.Core.Numerics;
using Finde.Tests.Support;

namespace Finde.Tests.Core.Models;

public class ModelTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void Initial_weights_are_orthogonal_and_biases_zero(bool periodic)
    {
        var shape = new ModelShape(6, 10, BaseModel.Node, Variant.CFinde, 2, Periodic: periodic);
        double[] weights = InitialWeights.Draw(shape, seed: 3);
        foreach (LayerShape layer in shape.Layers)
        {
            double[][] rows = [.. weights[layer.Offset..layer.BiasOffset].Chunk(layer.FanIn)];
            double[][] vectors =
                layer.Outputs <= layer.FanIn
                    ? rows
                    : [.. Enumerable.Range(0, layer.FanIn).Select(i => rows.Select(row => row[i]).ToArray())];
            Numeric.AssertClose(
                [.. vectors.SelectMany(x => vectors.Select(y => x == y ? 1.0 : 0))],
                [.. vectors.SelectMany(x => vectors.Select(y => Spans.Dot(x, y)))],
                1e-12
            );
            Assert.All(weights[layer.BiasOffset..layer.End], bias => Assert.Equal(0, bias));
        }

        Assert.NotEqual(weights, InitialWeights.Draw(shape, seed: 4));
        Assert.Equal(
            weights[..shape.BaseNetwork.Parameters],
            InitialWeights.Draw(shape with { Variant = Variant.Base, K = 0 }, seed: 3)
        );
    }

    [Fact]
    public void The_implicit_step_falls_back_on_Newton_where_the_fixed_point_repels()
    {
        // The base step points far off the ellipse, so each round of plain iteration overshoots more than the last.
        double[] increments = [3, 0.2];

        new ImplicitStep(new Ellipse(squeeze: 2)).Correct([1, 0], increments);

        Assert.Equal(1, double.Hypot(1 + increments[0], 2 * increments[1]), 1e-12);
        Assert.True(Spans.Norm(increments) > 0.01);
    }

    [Fact]
    public void A_quick_Newton_method_finds_an_acceptable_step_with_fewer_Jacobians()
    {
        var thorough = new Ellipse(squeeze: 2);
        var quick = new Ellipse(squeeze: 2);
        double[] exact = [3, 0.2];
        double[] acceptable = [3, 0.2];

        new ImplicitStep(thorough).Correct([1, 0], exact);
        new ImplicitStep(quick, quickNewton: true).Correct([1, 0], acceptable);

        Assert.Equal(exact[0], acceptable[0], 1e-7);
        Assert.Equal(exact[1], acceptable[1], 1e-7);
        Assert.InRange(quick.Jacobians, 1, thorough.Jacobians - 1);
    }

    [Fact]
    public void A_singular_row_of_the_implicit_step_spoils_only_itself()
    {
        double[] increments = [0, 0, 0.01, 0.1];

        new ImplicitStep(new Ellipse(squeeze: 1)).Correct([0, 0, 1, 0], increments);

        Assert.Equal([double.NaN, double.NaN], increments[..2]);
        Assert.Equal(1, double.Hypot(1 + increments[2], increments[3]), 1e-14);
    }

    /// <summary>V = x² + (squeeze·y)².</summary>
    private sealed class Ellipse(double squeeze) : IModel
    {
        public ModelShape Shape => new(2, 1, BaseModel.Node, Variant.DFinde, 1);

        public int Capacity => 3;

        public int Jacobians { get; private set; }

        public double Epsilon => Math.ScaleB(1, -52);

        public void DiscreteJacobian(
            ReadOnlySpan<double> states,
            ReadOnlySpan<double> increments,
            Span<double> jacobians
        )
        {
            Jacobians += states.Length / 2;
            increments.CopyTo(jacobians);
            Spans.AddScaled(states, 2, jacobians);
            for (int y = 1; y < jacobians.Length; y += 2)
            {
                jacobians[y] *= squeeze * squeeze;
            }
        }

        public void BaseField(ReadOnlySpan<double> states, Span<double> rates) => throw new NotSupportedException();

        public void Invariants(ReadOnlySpan<double> states, Span<double> values) => throw new NotSupportedException();

        public void Jacobian(ReadOnlySpan<double> states, Span<double> jacobians) => throw new NotSupportedException();
    }
}
