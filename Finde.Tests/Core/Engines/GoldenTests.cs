using System.Text.Json.Nodes;
using Finde.Core.Data;
using Finde.Core.Engines;
using Finde.Core.Models;
using Finde.Tests.Support;
using static Finde.Tests.Support.Numeric;

namespace Finde.Tests.Core.Engines;

public class GoldenTests
{
    private const double Tolerance = 1e-10;

    public static TheoryData<string, int> Cases =>
        Every.Pair(["torch", "simd512", "simd256", "simd128"], Enumerable.Range(0, 9));

    [Theory]
    [MemberData(nameof(Cases))]
    public void Fields_Jacobians_losses_gradients_and_predictions_match_the_known_answers(string name, int index)
    {
        JsonNode golden = GoldenFiles.Read("models.json")[index];
        var shape = new ModelShape(
            4,
            5,
            Enum.Parse<BaseModel>((string)golden["base"], true),
            Enum.Parse<Variant>((string)golden["variant"], true),
            (int)golden["k"],
            (bool)golden["secondOrder"]
        );
        double[] u = golden["u"].Flat();
        double[] next = golden["next"].Flat();
        double[] field = new double[12];
        double[] jacobian = new double[12 * shape.K];
        var pairs = new Trajectories([
            .. u.Chunk(4)
                .Zip(next.Chunk(4), (first, second) => new Series([.. first, .. second], [(double)golden["dt"]])),
        ]);
        EngineSetup setup = TestModels.Setup(shape) with
        {
            Sampler = new BatchSampler(pairs, Scaling.None(4), seed: 0, rows: 3),
        };
        int eachPairOnce = Enumerable.Range(0, 1000).First(iteration => setup.Sampler.Choose(iteration) is [0, 1, 2]);
        using IEngine engine = TestModels.Create(
            name,
            setup,
            [.. golden["baseLayers"].Flat(), .. golden["invariantLayers"].Flat()]
        );
        var predictor = new Predictor(engine, setup.Scaling, setup.Solver);

        predictor.Evaluate(u, field);
        AssertClose(golden["field"].Flat(), field, Tolerance);
        if (shape.K > 0)
        {
            engine.Jacobian(u, jacobian);
            AssertClose(golden["jacobian"].Flat(), jacobian, Tolerance);
            engine.DiscreteJacobian(u, [.. next.Zip(u, (second, first) => second - first)], jacobian);
            AssertClose(golden["discreteJacobian"].Flat(), jacobian, Tolerance);
        }

        Assert.Equal((double)golden["loss"], engine.Differentiate(setup, eachPairOnce).Loss, Tolerance);
        AssertClose(
            [.. golden["baseGradients"].Flat(), .. golden["invariantGradients"].Flat()],
            engine.Gradient,
            Tolerance
        );
        AssertClose(
            golden["predicted"].Flat(),
            [.. predictor.Step(u, 3, (double)golden["dt"]).Zip(u, (step, state) => state + step)],
            Tolerance
        );
    }
}
