using Finde.Core.Data;
using Finde.Core.Engines;
using Finde.Core.Engines.Simd;
using Finde.Core.Engines.Torch;
using Finde.Core.Models;
using Finde.Core.Solvers;

namespace Finde.Tests.Support;

/// <summary>Small models with random weights, on an engine named "torch", "simd" or "simd" and a width in bits.</summary>
internal static class TestModels
{
    public static EngineSetup Setup(ModelShape shape, Solver? solver = null, int batch = 5) =>
        new(shape, Scaling.None(shape.Dimension), solver ?? new Solver(Tableau.Rk4), Precision.F64, Optimizer.Adam, batch);

    public static IEngine Create(string engine, EngineSetup setup, double[]? parameters = null)
    {
        IEngine created = engine == "torch" ? new TorchEngine(setup, "cpu") : SimdEngines.Create(setup, engine == "simd" ? null : int.Parse(engine[4..]));
        created.Parameters = parameters ?? Numeric.Random(setup.Shape.Parameters, seed: 1, deviation: 0.4);
        return created;
    }

    /// <summary>Pairs that each have a Δt of their own.</summary>
    public static Batch Batch(EngineSetup setup, int seed = 2)
    {
        var batch = new Batch(setup.Batch, setup.Shape.Dimension);
        Numeric.Random(batch.States.Length, seed).CopyTo(batch.States, 0);
        Numeric.Random(batch.States.Length, seed + 100, deviation: 0.15).CopyTo(batch.Increments, 0);
        Numeric.Random(batch.Rows, seed + 200).Select(value => 0.1 + 0.05 * Math.Tanh(value)).ToArray().CopyTo(batch.Intervals, 0);
        return batch;
    }

    public static Outcome Differentiate(this IEngine engine, EngineSetup setup, Batch batch)
    {
        var control = new StepControl(setup.Solver);
        return engine.Differentiate(batch, ref control);
    }

    /// <summary>u′ − u for each state.</summary>
    public static double[] Step(this Predictor predictor, double[] states, int rows, double dt)
    {
        var increments = new double[states.Length];
        predictor.Step(states, Enumerable.Repeat(dt, rows).ToArray(), Enumerable.Repeat(new StepControl(predictor.Solver), rows).ToArray(), increments);
        return increments;
    }
}
