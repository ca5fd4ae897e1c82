using Finde.Core.Data;
using Finde.Core.Engines;
using Finde.Core.Engines.Simd;
using Finde.Core.Models;
using Finde.Core.Solvers;

namespace Finde.Tests.Support;

/// <summary>
/// Small models with random weights, on an engine named "torch", "simd" or "simd" and a width in bits.
/// </summary>
internal static class TestModels
{
    /// <summary>With random pairs, each with a Δt of its own.</summary>
    public static EngineSetup Setup(
        ModelShape shape,
        Solver? solver = null,
        int batch = 5,
        Scaling? scaling = null,
        int steps = 3
    )
    {
        Series Walk(int seed)
        {
            double[] states =
            [
                .. Numeric.Random(shape.Dimension, seed),
                .. Numeric.Random(steps * shape.Dimension, seed + 100, deviation: 0.15),
            ];
            for (int at = shape.Dimension; at < states.Length; at++)
            {
                states[at] += states[at - shape.Dimension];
            }

            return new Series(
                states,
                [.. Numeric.Random(steps, seed + 200).Select(value => 0.1 + 0.05 * Math.Tanh(value))]
            );
        }

        var sampler = new BatchSampler(
            new Trajectories([.. Enumerable.Range(0, 30).Select(Walk)]),
            scaling ?? Scaling.None(shape.Dimension, shape.Conditions),
            seed: 0,
            batch
        )
        {
            Conditions = shape.Conditions,
        };
        return new(shape, sampler, solver ?? new Solver(Tableau.Rk4), Precision.F64, Optimizer.Adam);
    }

    public static IEngine Create(string engine, EngineSetup setup, double[]? parameters = null)
    {
        IEngine created =
            engine == "torch"
                ? EngineRegistry.Torch.Create(setup, "cpu")
                : SimdEngines.Create(setup, engine == "simd" ? null : int.Parse(engine[4..]));
        created.Parameters = parameters ?? Numeric.Random(setup.Shape.Parameters, seed: 1, deviation: 0.4);
        return created;
    }

    public static BatchOutcome Differentiate(this IEngine engine, EngineSetup setup, int iteration = 0)
    {
        var control = new StepControl(setup.Solver);
        engine.ComputeGradient(iteration, ref control);
        return engine.TakeOutcomes()[0];
    }

    /// <summary>u′ − u for each state.</summary>
    public static double[] Step(this Predictor predictor, double[] states, int rows, double dt)
    {
        var increments = new double[states.Length];
        predictor.Step(
            states,
            Enumerable.Repeat(dt, rows).ToArray(),
            Enumerable.Repeat(new StepControl(predictor.Solver), rows).ToArray(),
            increments
        );
        return increments;
    }
}
