using System.Numerics;
using Finde.Core.Engines;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Models;
using Finde.Core.Numerics;
using Finde.Tests.Support;
using static Finde.Tests.Support.Numeric;

namespace Finde.Tests.Core.Engines;

public class ActivationTests
{
    private static readonly double[] StepSizes = [0, 1e-30, 1e-7, 1e-4, 0.03, 0.1, 0.3, 5];

    public static TheoryData<string, string> EnginesAndActivations =>
        Every.Pair(["simd", "torch"], Enum.GetNames<Activation>());

    [Fact]
    public void The_kernels_give_each_function_and_its_two_derivatives_to_rounding()
    {
        CheckAll<Lanes512<float>, float>(6e-7);
        CheckAll<Lanes256<double>, double>(2e-15);
    }

    [Theory]
    [MemberData(nameof(EnginesAndActivations))]
    public void The_discrete_Jacobian_gives_the_change_in_V_at_any_depth(string engine, string activation)
    {
        foreach (int depth in (int[])[1, 3, NetworkShape.MaxDepth])
        {
            using IEngine model = TestModels.Create(engine, Setup(activation, depth));
            double[] u = Random(4, seed: 5);
            double[] before = new double[2];
            double[] after = new double[2];
            double[] jacobian = new double[8];
            model.Invariants(u, before);
            foreach (double[] step in StepSizes.Select(size => Random(4, seed: 6, size)))
            {
                model.Invariants([.. u.Zip(step, (a, b) => a + b)], after);
                model.DiscreteJacobian(u, step, jacobian);

                AssertClose(
                    [.. after.Zip(before, (a, b) => a - b)],
                    [.. jacobian.Chunk(4).Select(row => Spans.Dot(row, step))],
                    1e-13
                );
            }
        }
    }

    [Theory]
    [MemberData(nameof(EnginesAndActivations))]
    public void It_keeps_its_digits_in_float32_however_close_the_points_are(string engine, string activation)
    {
        EngineSetup setup = Setup(activation, depth: 3);
        using IEngine exact = TestModels.Create("simd", setup);
        using IEngine rounded = TestModels.Create(engine, setup with { Precision = Precision.F32 });
        double[] u = Random(20, seed: 5);
        double[] expected = new double[40];
        double[] found = new double[40];
        foreach (double[] steps in StepSizes.Select(size => Random(20, seed: 6, size)))
        {
            exact.DiscreteJacobian(u, steps, expected);
            rounded.DiscreteJacobian(u, steps, found);

            AssertClose(expected, found, 3e-6);
        }
    }

    private static EngineSetup Setup(string activation, int depth) =>
        TestModels.Setup(
            new ModelShape(4, 6, BaseModel.Node, Variant.DFinde, 2)
            {
                Depth = depth,
                Activation = Enum.Parse<Activation>(activation),
            }
        );

    private static void CheckAll<TV, T>(double rounding)
        where TV : unmanaged, ILanes<TV, T>
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        static double Logistic(double x) => 1 / (1 + Math.Exp(-x));
        static double Rise(double x) => Logistic(x) * Logistic(-x);

        Check(new SmoothActivation<TV, T, Softplus<TV, T>>(), Activation.Softplus, Rise, rounding);
        Check(
            new SmoothActivation<TV, T, Silu<TV, T>>(),
            Activation.Silu,
            x => Rise(x) * (2 - x * Math.Tanh(x / 2)),
            rounding
        );
        Check(new SmoothActivation<TV, T, Sine<TV, T>>(), Activation.Sine, x => -Math.Sin(x), rounding);
    }

    /// <summary>The error may grow with x, whose own rounding does.</summary>
    private static void Check<T>(
        IActivation<T> kernel,
        Activation activation,
        Func<double, double> curvature,
        double rounding
    )
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        double[] x = [0, 1e-20, 50, -50, 1000, -1000, .. Random(2000, seed: 1, deviation: 4)];
        using var arena = new Arena<T>(Lanes512<T>.Count);
        Matrix<T> Row() => arena.Matrix(1, x.Length);
        var units = new Units<T>(Row(), Row(), Row());
        units.Values.Load<T, double>(x);
        units.Values.Store(x);

        kernel.Activate(Row(), units, rows: 1);

        foreach ((int i, double at) in x.Index())
        {
            double Found(Matrix<T>? row) => double.CreateTruncating(row.Value[0][i]);
            double tolerance = rounding * Math.Max(1, Math.Abs(at));
            Assert.Equal(activation.At(at).Value, Found(units.Values), tolerance);
            Assert.Equal(activation.At(at).Slope, Found(units.Slopes), tolerance);
            Assert.Equal(curvature(at), Found(units.SlopeDerivatives), tolerance);
        }
    }
}
