using System.Numerics;
using Finde.Core.Data;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Models;
using Finde.Core.Solvers;

namespace Finde.Core.Engines.Simd;

/// <summary>The CPU engine: vector kernels and hand-derived adjoints, with no allocation per iteration.</summary>
internal sealed class SimdEngine<TV, T> : IEngine
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Arena<T> _arena = new(TV.Count);
    private readonly Sampler _sampler;
    private readonly Field<TV, T> _field;
    private readonly Tape<TV, T> _tape;
    private readonly Flow<TV, T> _flow;
    private readonly Network<TV, T>[] _networks;
    private readonly ISimdOptimizer<T> _optimizer;
    private readonly Matrix<T> _parameters, _gradient;
    private readonly double[] _increments;
    private Invariants<TV, T>.Pass? _atPoint, _betweenPoints;
    private Outcome _outcome;

    public SimdEngine(EngineSetup setup)
    {
        (Shape, Capacity, _sampler) = (setup.Shape, setup.Batch, setup.Sampler);
        try
        {
            (_parameters, _gradient) = (_arena.Matrix(1, Shape.Parameters), _arena.Matrix(1, Shape.Parameters));
            _optimizer = setup.Optimizer == Optimizer.Soap ? new SimdSoap<TV, T>(Shape, _arena) : new SimdAdam<TV, T>(Shape.Parameters, _arena);
            _field = new(Shape, setup.Scaling, Capacity, _arena);
            _networks = _field.Invariants.Network is { } learned ? [_field.Base, learned] : [_field.Base];
            _increments = new double[Capacity * Shape.Dimension];
            _tape = new(_field, _arena, _increments.Length, setup.TapeBytes);
            _flow = new(_tape, setup.Solver, Shape.Dimension, Capacity);
            _atPoint = _tape.Spare.Projection;
        }
        catch (OutOfMemoryException)
        {
            _arena.Dispose();
            throw;
        }
    }

    public ModelShape Shape { get; }

    public int Capacity { get; }

    public int Backlog => 1;

    public double Epsilon => double.CreateTruncating(T.BitIncrement(T.One) - T.One);

    public EngineWork Work => new(_networks.Sum(network => network.Layers.Sum(layer => layer.Operations)), _tape.Evaluations);

    public double[] Parameters
    {
        get => ToDoubles(_parameters);
        set
        {
            _parameters.Load<T, double>(value);
            LoadNetworks();
        }
    }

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

    private Invariants<TV, T>.Pass AtPoint => _atPoint ??= _field.Invariants.NewPass(secant: false);

    private Invariants<TV, T>.Pass BetweenPoints => _betweenPoints ??= _field.Invariants.NewPass(secant: true);

    public void Differentiate(int iteration, ref StepControl control, CancellationToken cancellation = default) =>
        _outcome = Differentiate(_sampler.Draw(iteration), ref control, cancellation);

    public ReadOnlySpan<Outcome> TakeOutcomes() => new(ref _outcome);

    public void Update(in OptimizerStep step)
    {
        _optimizer.Update(step, _gradient, _parameters);
        LoadNetworks();
    }

    public void BaseField(ReadOnlySpan<double> states, Span<double> rates) => _field.EvaluateBase(states, _tape.Spare.Base, rates);

    public void Invariants(ReadOnlySpan<double> states, Span<double> values) => _field.Invariants.Values(AtPoint, states, values);

    public void Jacobian(ReadOnlySpan<double> states, Span<double> jacobians) => _field.Invariants.Jacobian(AtPoint, states, [], jacobians);

    public void DiscreteJacobian(ReadOnlySpan<double> states, ReadOnlySpan<double> increments, Span<double> jacobians) =>
        _field.Invariants.Jacobian(BetweenPoints, states, increments, jacobians);

    public void Dispose() => _arena.Dispose();

    private static double[] ToDoubles(Matrix<T> matrix)
    {
        var values = new double[matrix.Rows * matrix.Columns];
        matrix.Store(values);
        return values;
    }

    private Outcome Differentiate(Batch batch, ref StepControl control, CancellationToken cancellation)
    {
        _field.Invariants.MetSingular = false;
        _flow.Forward(batch, ref control, _increments, cancellation);
        if (!control.Arrived)
        {
            return Outcome.Of(double.NaN, _field.Invariants.MetSingular, control.OutOfBudget);
        }

        if (Shape.Variant == Variant.DFinde)
        {
            _field.Invariants.Project(BetweenPoints, batch.States, batch.Increments, _increments);
        }

        double loss = Compare(batch, _increments);
        if (double.IsFinite(loss))
        {
            if (Shape.Variant == Variant.DFinde)
            {
                _field.Invariants.ProjectionAdjoint(BetweenPoints, _increments, []);
            }

            _flow.Adjoint(batch, _increments);
            foreach (Network<TV, T> network in _networks)
            {
                foreach (Layer<TV, T> layer in network.Layers)
                {
                    layer.TakeGradient(_gradient[0]);
                }
            }
        }

        return Outcome.Of(loss, _field.Invariants.MetSingular, outOfBudget: false);
    }

    /// <summary>Returns the loss, and replaces the predicted increments with its gradient by them.</summary>
    private double Compare(Batch batch, Span<double> increments)
    {
        double total = 0;
        for (int row = 0, at = 0; row < batch.Rows; row++)
        {
            double perTime = 1 / batch.Intervals[row], weight = 2 * perTime / increments.Length;
            for (int end = at + Shape.Dimension; at < end; at++)
            {
                double error = (increments[at] - batch.Increments[at]) * perTime;
                total += error * error;
                increments[at] = weight * error;
            }
        }

        return total / increments.Length;
    }

    private void LoadNetworks()
    {
        foreach (Network<TV, T> network in _networks)
        {
            network.Load(_parameters[0]);
        }
    }
}
