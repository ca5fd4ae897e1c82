using Finde.Core.Engines;
using Finde.Core.Models;
using Finde.Core.Numerics;
using Finde.Core.Solvers;
using Finde.Tests.Support;
using static Finde.Tests.Support.Numeric;

namespace Finde.Tests.Core.Engines;

/// <summary>What every engine must do.</summary>
public class EngineContractTests
{
    private static readonly ModelShape Dense = new(4, 6, BaseModel.Node, Variant.CFinde, 2);

    public static TheoryData<string> Engines => ["simd", "torch"];

    public static TheoryData<string, string> EnginesAndVariants =>
        Every.Pair(["simd", "torch"], ["Base", "CFinde", "DFinde"]);

    [Theory]
    [MemberData(nameof(EnginesAndVariants))]
    public void The_periodic_CNN_passes_a_finite_difference_gradient_check(string name, string variant)
    {
        EngineSetup setup = TestModels.Setup(
            new ModelShape(
                7,
                3,
                BaseModel.Node,
                Enum.Parse<Variant>(variant),
                variant == "Base" ? 0 : 3,
                Periodic: true
            ),
            batch: 2
        );
        using IEngine engine = TestModels.Create(name, setup);
        engine.Differentiate(setup);
        double[] gradient = engine.Gradient;
        double[] weights = engine.Parameters;
        double LossAt(int index, double nudge)
        {
            engine.Parameters = [.. weights.Select((weight, i) => i == index ? weight + nudge : weight)];
            return engine.Differentiate(setup).Loss;
        }

        AssertClose(
            [.. weights.Select((_, i) => (LossAt(i, 1e-6) - LossAt(i, -1e-6)) / 2e-6)],
            gradient,
            1e-6 * gradient.Max(Math.Abs)
        );
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void The_periodic_CNN_commutes_with_turning_the_ring(string name)
    {
        using IEngine engine = TestModels.Create(
            name,
            TestModels.Setup(new ModelShape(7, 3, BaseModel.Node, Variant.CFinde, 2, Periodic: true))
        );
        double[] u = Random(7, seed: 3);
        double[] both = [.. u, .. u[2..], .. u[..2]];
        double[] rates = new double[14];
        double[] invariants = new double[4];

        engine.BaseField(both, rates);
        engine.Invariants(both, invariants);

        AssertClose([.. rates[2..7], .. rates[..2]], rates[7..], 1e-14);
        AssertClose(invariants[..2], invariants[2..], 1e-14);
    }

    [Theory]
    [InlineData("simd", false)]
    [InlineData("simd", true)]
    [InlineData("torch", false)]
    public void dFINDE_holds_its_invariants_to_rounding_over_ten_thousand_steps(string name, bool periodic)
    {
        var shape = new ModelShape(
            6,
            8,
            periodic ? BaseModel.Node : BaseModel.Hnn,
            Variant.DFinde,
            2,
            Periodic: periodic
        );
        EngineSetup setup = TestModels.Setup(shape, new Solver(Tableau.Midpoint));
        using IEngine engine = TestModels.Create(name, setup);
        var predictor = new Predictor(engine, setup.Scaling, setup.Solver);
        double[] u = Random(6, seed: 4, deviation: 0.5);
        double[] before = new double[2];
        double[] after = new double[2];
        double travelled = 0;

        engine.Invariants(u, before);
        for (int step = 0; step < 10_000; step++)
        {
            double[] increment = predictor.Step(u, 1, dt: 1e-3);
            Spans.AddScaled(increment, 1, u);
            travelled += Spans.Norm(increment);
        }

        engine.Invariants(u, after);
        Assert.True(travelled > 0.5, $"The state moved only {travelled}.");
        AssertClose(before, after, 1e-12);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void The_discrete_Jacobian_keeps_its_digits_in_float32_however_close_the_points_are(string name)
    {
        EngineSetup setup = TestModels.Setup(Dense with { Variant = Variant.DFinde });
        using IEngine exact = TestModels.Create("simd", setup);
        using IEngine rounded = TestModels.Create(name, setup with { Precision = Precision.F32 });
        double[] u = Random(20, seed: 5);
        double[] expected = new double[40];
        double[] found = new double[40];
        foreach (double size in (double[])[0, 1e-30, 1e-7, 1e-4, 0.1, 0.3, 5, 100])
        {
            exact.DiscreteJacobian(u, Random(20, seed: 6, size), expected);
            rounded.DiscreteJacobian(u, Random(20, seed: 6, size), found);
            AssertClose(expected, found, 2e-6);
        }
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void Steps_that_do_not_fit_in_memory_give_the_same_gradient(string name)
    {
        EngineSetup setup = TestModels.Setup(Dense, new Solver(Tableau.Dopri5, Rtol: 1e-11, Atol: 1e-13));
        using IEngine roomy = TestModels.Create(name, setup);
        using IEngine cramped = TestModels.Create(name, setup with { TapeBytes = 1 });

        Assert.Equal(roomy.Differentiate(setup), cramped.Differentiate(setup));
        Assert.True(roomy.Work.Evaluations > 20, "The interval should take several steps.");
        AssertClose(roomy.Gradient, cramped.Gradient, 1e-12);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void Once_it_knows_its_step_dopri5_spends_six_evaluations_a_step_and_one_more(string name)
    {
        EngineSetup setup = TestModels.Setup(Dense, new Solver(Tableau.Dopri5, Rtol: 1e-10, Atol: 1e-12));
        using IEngine engine = TestModels.Create(name, setup);
        var control = new StepControl(setup.Solver);
        engine.ComputeGradient(0, ref control);
        long before = engine.Work.Evaluations;
        double steps = Math.Ceiling(1 / control.Size);

        engine.ComputeGradient(0, ref control);

        Assert.True(steps > 1);
        Assert.InRange(engine.Work.Evaluations - before, 13, 6 * steps + 1);
        Assert.Equal(1, (engine.Work.Evaluations - before) % 6);
    }

    [Theory]
    [InlineData("simd", "CFinde")]
    [InlineData("simd", "DFinde")]
    [InlineData("torch", "CFinde")]
    [InlineData("torch", "DFinde")]
    public void A_constant_invariant_is_a_singular_projection(string name, string variant)
    {
        EngineSetup setup = TestModels.Setup(
            Dense with
            {
                Variant = Enum.Parse<Variant>(variant),
            },
            new Solver(Tableau.Dopri5)
        );
        double[] weights = Random(setup.Shape.Parameters, seed: 1);
        LayerShape last = setup.Shape.Layers.Last();
        Array.Clear(weights, last.Offset + last.FanIn, last.FanIn);
        using IEngine engine = TestModels.Create(name, setup, weights);

        Assert.Equal(Breakdown.SingularProjection, engine.Differentiate(setup).Breakdown);
    }

    [Theory]
    [MemberData(nameof(EnginesAndVariants))]
    public void Weights_that_are_not_finite_are_a_non_finite_loss(string name, string variant)
    {
        EngineSetup setup = TestModels.Setup(
            Dense with
            {
                Variant = Enum.Parse<Variant>(variant),
            },
            new Solver(Tableau.Dopri5)
        );
        using IEngine engine = TestModels.Create(
            name,
            setup,
            [.. Enumerable.Repeat(double.NaN, setup.Shape.Parameters)]
        );

        Assert.Equal(Breakdown.NonFiniteLoss, engine.Differentiate(setup).Breakdown);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void A_field_too_stiff_for_the_step_budget_is_a_step_underflow(string name)
    {
        EngineSetup setup = TestModels.Setup(
            Dense with
            {
                Variant = Variant.Base,
                K = 0,
            },
            new Solver(Tableau.Dopri5, MaxSteps: 10)
        );
        using IEngine engine = TestModels.Create(name, setup, Random(setup.Shape.Parameters, seed: 1, deviation: 100));

        Assert.Equal(Breakdown.StepUnderflow, engine.Differentiate(setup).Breakdown);
        Assert.InRange(engine.Work.Evaluations, 1, 6 * 11 + 1);
    }

    [Theory]
    [MemberData(nameof(Engines))]
    public void Adam_takes_the_steps_of_its_paper_under_a_cosine_schedule(string name)
    {
        EngineSetup setup = TestModels.Setup(Dense);
        using IEngine engine = TestModels.Create(name, setup);
        double[] expected = engine.Parameters;
        double[] m = new double[expected.Length];
        double[] v = new double[expected.Length];
        for (int t = 1; t <= 4; t++)
        {
            engine.Differentiate(setup, t);
            foreach ((int i, double g) in engine.Gradient.Index())
            {
                m[i] = 0.9 * m[i] + 0.1 * g;
                v[i] = 0.999 * v[i] + 0.001 * g * g;
                expected[i] -=
                    0.01
                    * (1 + Math.Cos(Math.PI * (t - 1) / 4))
                    / 2
                    * m[i]
                    / (1 - Math.Pow(0.9, t))
                    / (Math.Sqrt(v[i] / (1 - Math.Pow(0.999, t))) + 1e-8);
            }

            engine.Update(OptimizerStep.At(Optimizer.Adam, 0.01, t - 1, iterations: 4));
        }

        AssertClose(expected, engine.Parameters, 1e-13);
    }
}
