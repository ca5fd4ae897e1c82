using CsCheck;
using Finde.Core.Data;
using Finde.Core.Diagnostics;
using Finde.Core.Engines;
using Finde.Core.Formulas;
using Finde.Core.Models;
using Finde.Core.Solvers;
using Finde.Tests.Support;
using static Finde.Tests.Support.Numeric;

namespace Finde.Tests.Core.Engines;

public class EngineAgreementTests
{
    private static readonly Expression[] Known =
    [
        .. new[] { "3*c + a*b - sin(d)/(2 + c^2)", "sqrt(1 + a^2) + 2*d - exp(cos(b))*log(3 + c^4)^1.5" }.Select(text =>
            FormulaParser.Parse(text, ["a", "b", "c", "d"])
        ),
    ];

    private static readonly Gen<EngineSetup> Setups =
        from model in Gen.OneOf(BaseModel.Node, BaseModel.Hnn, BaseModel.Mechanical, BaseModel.Chnn)
        from interleaved in Gen.Bool
        from variant in Gen.OneOf(Variant.Base, Variant.CFinde, Variant.DFinde)
        from kind in Gen.Int[0, 2]
        from half in Gen.Int[2, 4]
        from k in Gen.Int[1, 3]
        from width in Gen.Int[4, 40]
        from batch in Gen.Int[1, 15]
        from tableau in Gen.Int[0, Tableau.All.Count - 1].Select(i => Tableau.All[i])
        from substeps in Gen.Int[1, 2]
        from linear in Gen.Bool
        from known in Gen.Int[0, 2]
        from depth in Gen.Int[1, 4]
        from activation in Gen.Enum<Activation>()
        from conditioned in Gen.Bool
        let conditions = conditioned && kind != 2 ? new Conditions([2 * half - 1], [2 * half + 1]) : null
        let n = 2 * half + (conditions is null ? 0 : 2)
        let shape = new ModelShape(
            n,
            width,
            model,
            variant,
            variant == Variant.Base ? 0 : k,
            SecondOrder: kind == 1,
            Periodic: kind == 2
        )
        {
            Depth = depth,
            Activation = activation,
            Conditions = conditions,
            Order = interleaved ? string.Join(',', Enumerable.Range(0, 2 * half).OrderBy(i => i % 2)) : null,
            Constraints =
                model == BaseModel.Chnn
                    ? [FormulaParser.Parse(interleaved ? "a + 0.1*c^2 + 0.1*sin(a*c)" : "a + 0.1*b^2", ["a", "b", "c"])]
                    : [],
            LinearInvariants = linear && variant != Variant.Base ? [0.6, -0.8, .. new double[n - 2]] : [],
            Known = variant == Variant.Base ? [] : Known[..Math.Min(known, linear ? k - 1 : k)],
        }
        let scaling = new Scaling(
            Random(n, seed: 5),
            [.. Random(n, seed: 6, deviation: 0.2).Select(Math.Exp)],
            model == BaseModel.Chnn ? [.. Random(n, seed: 7, deviation: 0.2).Select(Math.Exp)] : Random(n, seed: 7),
            Random(n, seed: 8)
        )
        {
            Whitening = Random((n - half) * (n - half) + half * half, seed: 9, deviation: 0.4),
        }

        select TestModels.Setup(shape, new Solver(tableau, substeps), batch, StillUnder(conditions, scaling));

    [Fact]
    public void The_hand_derived_adjoints_agree_with_autograd_for_any_model_and_solver() => Setups.Check(200, setup =>
        {
            double[] weights = Weights(setup.Shape);
            using IEngine simd = TestModels.Create("simd", setup, weights);
            using IEngine torch = TestModels.Create("torch", setup, weights);

            Assert.Equal(torch.Differentiate(setup).Loss, simd.Differentiate(setup).Loss, 1e-8);
            AssertClose(torch.Gradient, simd.Gradient, 1e-7 * torch.Gradient.Max(Math.Abs));
        });

    [Fact]
    public void The_draft_losses_and_their_gradients_agree_too() =>
        Setups
            .Select(Gen.Bool, Drafted)
            .Check(100, setup =>
            {
                double[] weights = Weights(setup.Shape);
                using IEngine simd = TestModels.Create("simd", setup, weights);
                using IEngine torch = TestModels.Create("torch", setup, weights);

                simd.ComputeDraftGradient(iteration: 0);
                torch.ComputeDraftGradient(iteration: 0);

                Assert.Equal(1, torch.TakeOutcomes()[0].Loss / simd.TakeOutcomes()[0].Loss, 1e-9);
                AssertClose(torch.Gradient, simd.Gradient, 1e-7 * torch.Gradient.Max(Math.Abs));
            });

    [Theory]
    [InlineData("Adam")]
    [InlineData("Soap")]
    public void Each_engine_goes_on_from_the_state_of_the_other(string name)
    {
        EngineSetup setup = TestModels.Setup(new ModelShape(4, 7, BaseModel.Node, Variant.DFinde, 2), batch: 16) with
        {
            Optimizer = Enum.Parse<Optimizer>(name),
        };
        using IEngine simd = TestModels.Create("simd", setup);
        using IEngine torch = TestModels.Create("torch", setup);
        using IEngine back = TestModels.Create("simd", setup);

        Train(simd, setup, 0, 25);
        torch.Parameters = simd.Parameters;
        torch.OptimizerState = simd.OptimizerState;
        Train(torch, setup, 25, 50);
        back.Parameters = torch.Parameters;
        back.OptimizerState = torch.OptimizerState;
        Train(back, setup, 50, 70);
        Train(simd, setup, 25, 70);

        AssertClose(simd.Parameters, back.Parameters, 1e-7);
    }

    [Theory]
    [InlineData("F32", false)]
    [InlineData("F32", true)]
    [InlineData("F64", false)]
    [InlineData("F32", false, "Softplus")]
    [InlineData("F32", true, "Silu")]
    [InlineData("F32", false, "Sine")]
    public void Every_vector_width_gives_the_same_bits(string precision, bool periodic, string activation = "Tanh")
    {
        EngineSetup setup = TestModels.Setup(
            new ModelShape(6, 19, BaseModel.Node, Variant.DFinde, 2, Periodic: periodic)
            {
                Activation = Enum.Parse<Activation>(activation),
            },
            batch: 7
        ) with
        {
            Precision = Enum.Parse<Precision>(precision),
            Optimizer = Optimizer.Soap,
        };
        double[] Trained(string name)
        {
            using IEngine engine = TestModels.Create(name, setup);
            Train(engine, setup, 0, 25);
            return engine.Parameters;
        }

        Assert.Equal(Trained("simd512"), Trained("simd256"));
        Assert.Equal(Trained("simd512"), Trained("simd128"));
    }

    [Fact]
    public void The_doctors_check_holds_on_the_CPU() =>
        Assert.All(EngineAgreement.Measure("cpu"), agreement => Assert.True(agreement.Holds, agreement.ToString()));

    /// <summary>Smaller where the activation has no bound, or a mechanical field would blow up within the step.</summary>
    private static double[] Weights(ModelShape shape)
    {
        double gain = shape.Activation is Activation.Softplus or Activation.Silu ? 0.4 : 0.8;
        return Random(shape.Parameters, seed: 1, deviation: gain / Math.Sqrt(shape.Width));
    }

    private static Scaling StillUnder(Conditions conditions, Scaling scaling)
    {
        conditions?.Clear(scaling.RateScale, scaling.Spread.Length);
        conditions?.Clear(scaling.RateOffset, scaling.Spread.Length);
        return scaling;
    }

    private static EngineSetup Drafted(EngineSetup setup, bool fitsRates) =>
        TestModels.Setup(setup.Shape, setup.Solver, setup.Batch, setup.Scaling, steps: 9) with
        {
            Draft = fitsRates ? DraftLoss.OfRates : new(new Solver(Tableau.Rk4), FitsRates: false),
        };

    private static void Train(IEngine engine, EngineSetup setup, int from, int to)
    {
        for (int iteration = from; iteration < to; iteration++)
        {
            Assert.Null(engine.Differentiate(setup, iteration).Breakdown);
            engine.Update(OptimizerStep.At(setup.Optimizer, 1e-2, iteration, iterations: 100));
        }
    }
}
