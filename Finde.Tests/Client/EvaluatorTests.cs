using Finde.Client.Evaluation;
using Finde.Core;
using Finde.Core.Data;
using Finde.Core.Serialization;

namespace Finde.Tests.Client;

public sealed class EvaluatorTests
{
    private static readonly double[] Start = [30, 0.5];

    /// <summary>The columns and the time are far from order one, so that a slip in the scaling would show.</summary>
    [Theory]
    [InlineData("variant=base", "base=node")]
    [InlineData("variant=cfinde", "base=hnn")]
    [InlineData("variant=dfinde", "base=node")]
    public async Task The_field_is_the_limit_of_the_models_own_steps(string variant, string kind)
    {
        using TrainedModel model = Train(variant, kind);
        using var evaluator = new Evaluator(model.Loaded, data: null);
        double dt = model.Dt * 1e-5;

        Reply reply = await evaluator.Answer(Json.Write(new { field = Rows.Write(Start) }), default);

        double[] next = model.Predict(Start, steps: 1, dt).Last();
        Assert.All(Rows.Read(reply.Values, 2).Index(), rate =>
            Assert.Equal(1, rate.Item * dt / (next[rate.Index] - Start[rate.Index]), tolerance: 1e-3)
        );
    }

    [Theory]
    [InlineData("predict", "invalid")]
    [InlineData("{}", "needs one of field, invariants and predict")]
    [InlineData("""{"field": "AAAAAAAAAAA="}""", "8 bytes are not whole rows of 2 numbers")]
    [InlineData("""{"predict": "AAAAAAAAAAAAAAAAAAAAAA==", "steps": 2000000000}""", "steps must be from 0 to")]
    [InlineData("""{"predict": "AAAAAAAAAAAAAAAAAAAAAA==", "inputs": ""}""", "has no inputs")]
    public async Task A_mistaken_request_gets_an_error(string request, string message)
    {
        using TrainedModel model = Train("variant=base", "base=node");
        using var evaluator = new Evaluator(model.Loaded, data: null);

        Assert.Contains(message, (await evaluator.Answer(request, default)).Error);
    }

    private static TrainedModel Train(string variant, string kind)
    {
        static double[][] Orbit(int size) =>
            [
                .. Enumerable
                    .Range(0, 40)
                    .Select(row => (double[])[20 * size * Math.Cos(row / 8.0), size * Math.Sin(row / 8.0)]),
            ];

        Measurements data = Measurements.From(["x", "v"], Enumerable.Range(1, 5).Select(Orbit), dt: 100);
        return TrainedModel.Train(data, [variant, kind, "k=1", "iterations=10", "width=8", "batch=8", "solver=rk4"]);
    }
}
