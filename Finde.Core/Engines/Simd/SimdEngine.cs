using System.Numerics;
using Finde.Core.Data;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Models;
using Finde.Core.Solvers;

namespace Finde.Core.Engines.Simd;

/// <summary>
/// The CPU engine: vector kernels and hand-derived adjoints, with no allocation per iteration. It trains all but NPM.
/// </summary>
internal sealed class SimdEngine<TV, T> : SimdModel<TV, T>, IEngine
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly BatchSampler _sampler;
    private readonly Tape<TV, T> _tape;
    private readonly SimdIntegrator<TV, T> _integrator;
    private readonly Network<TV, T>[] _networks;
    private readonly ISimdOptimizer<T> _optimizer;
    private readonly Matrix<T> _gradient;

    /// <summary>
    /// Where dFINDE's projection of the step keeps what its adjoint needs. Null for the other variants.
    /// </summary>
    private readonly SimdInvariants<TV, T>.Pass? _stepProjection;
    private BatchOutcome _outcome;

    public SimdEngine(EngineSetup setup)
        : base(setup.Shape, setup.Scaling, setup.Batch)
    {
        _sampler = setup.Sampler;
        try
        {
            _gradient = Arena.Matrix(1, Shape.Parameters);
            _optimizer =
                setup.Optimizer == Optimizer.Soap
                    ? new SimdSoap<TV, T>(Shape, Arena)
                    : new SimdAdam<TV, T>(Shape.Parameters, Arena);
            _networks = Field.Invariants.Network is { } learned ? [Field.Base.Network, learned] : [Field.Base.Network];
            _stepProjection = Shape.Variant.StepCorrection(
                discreteProjection: () => BetweenPoints,
                neuralProjection: () => throw new NotSupportedException("The simd engine has no adjoint for NPM.")
            );
            _tape = new(Field, Scratch, Arena, Capacity * Shape.Dimension, setup.TapeBytes);
            _integrator = new(_tape, setup.Solver, Shape.Dimension, Capacity);
        }
        catch (OutOfMemoryException)
        {
            Arena.Dispose();
            throw;
        }
    }

    public int MaxPendingOutcomes => 1;

    public EngineWork Work =>
        new(_networks.Sum(network => network.Layers.Sum(layer => layer.Operations)), _tape.Evaluations);

    public double[] Gradient => ToDoubles(_gradient);

    public double[] OptimizerState
    {
        get => [.. _optimizer.State.SelectMany(ToDoubles)];
        set
        {
            int at = 0;
            foreach (Matrix<T> part in _optimizer.State)
            {
                part.Load<T, double>(value.AsSpan(at));
                at += part.Rows * part.Columns;
            }

            _optimizer.Restored();
        }
    }

    public void ComputeGradient(int iteration, ref StepControl control, CancellationToken cancellation = default) =>
        _outcome = ComputeGradient(_sampler.Draw(iteration), ref control, cancellation);

    public ReadOnlySpan<BatchOutcome> TakeOutcomes() => new(ref _outcome);

    public void Update(in OptimizerStep step)
    {
        _optimizer.Update(step, _gradient, Weights);
        Field.Load(Weights[0]);
    }

    private BatchOutcome ComputeGradient(Batch batch, ref StepControl control, CancellationToken cancellation)
    {
        Field.Invariants.MetSingular = false;
        double[] increments = _integrator.Increments;
        _integrator.Forward(batch, ref control, cancellation);
        if (!control.Arrived)
        {
            return BatchOutcome.Of(double.NaN, Field.Invariants.MetSingular, control.OutOfBudget);
        }

        if (_stepProjection is not null)
        {
            Field.Invariants.Project(_stepProjection, batch.States, batch.Increments, increments);
        }

        double loss = LossAndGradient(batch, increments);
        if (double.IsFinite(loss))
        {
            if (_stepProjection is not null)
            {
                Field.Invariants.ProjectionAdjoint(_stepProjection, increments, []);
            }

            _integrator.Adjoint(batch, increments);
            Field.TakeGradient(_gradient[0]);
        }

        return BatchOutcome.Of(loss, Field.Invariants.MetSingular, outOfBudget: false);
    }

    /// <summary>Returns the loss, and replaces the predicted increments with its gradient by them.</summary>
    private double LossAndGradient(Batch batch, Span<double> increments)
    {
        double total = 0;
        for (int row = 0, at = 0; row < batch.Rows; row++)
        {
            double perTime = 1 / batch.Intervals[row];
            double weight = 2 * perTime / increments.Length;
            for (int end = at + Shape.Dimension; at < end; at++)
            {
                double error = (increments[at] - batch.Increments[at]) * perTime;
                total += error * error;
                increments[at] = weight * error;
            }
        }

        return total / increments.Length;
    }
}
