using Finde.Core.Data;
using Finde.Core.Numerics;
using Finde.Core.Solvers;

namespace Finde.Core.Models;

/// <summary>Predicts one sampling interval ahead, in the same way on every engine.</summary>
internal sealed class Predictor : IVectorField
{
    private readonly IModel _model;
    private readonly Scaling _scaling;
    private readonly double[] _encoded;
    private readonly double[] _intervals;
    private readonly Integrator _integrator;
    private readonly Projection? _projection;
    private readonly IStepCorrection? _correction;

    /// <param name="quickNewton">See <see cref="Trials.TrialSettings.QuickNewton"/>.</param>
    public Predictor(IModel model, Scaling scaling, Solver solver, bool quickNewton = false)
    {
        ModelShape shape = model.Shape;
        _model = model;
        _scaling = scaling;
        Solver = solver;
        _encoded = new double[model.Capacity * shape.Dimension];
        _intervals = new double[model.Capacity];
        _integrator = new Integrator(this, solver, shape.Dimension, model.Capacity);
        _projection = shape.Variant.ProjectsField() ? new Projection(shape, model.Capacity) : null;
        _correction = shape.Variant.StepCorrection<IStepCorrection>(
            discreteProjection: () => new ImplicitStep(model, quickNewton),
            neuralProjection: () => new NeuralProjection(model)
        );
    }

    public Solver Solver { get; }

    /// <inheritdoc cref="ModelShape.Conditions"/>
    public Conditions? Conditions => _model.Shape.Conditions;

    /// <summary>The most rows in one call.</summary>
    public int Capacity => _model.Capacity;

    /// <summary>
    /// The field that is integrated, in the model's coordinates: projected for cFINDE, otherwise the base model's.
    /// </summary>
    public void Evaluate(ReadOnlySpan<double> states, Span<double> rates)
    {
        _model.BaseField(states, rates);
        if (_projection is not null)
        {
            _model.Jacobian(states, _projection.Jacobians(states.Length / _model.Shape.Dimension));
            _projection.Apply(rates);
        }
    }

    /// <summary>The start, and then the state after each interval. It ends early if the model breaks down.</summary>
    public IEnumerable<double[]> Rollout(double[] start, IEnumerable<double> intervals) =>
        Rollout(start, intervals.Select(interval => (interval, Array.Empty<double>())));

    /// <summary>The same, with the inputs that act over each interval. Where there are none, the last ones stay.</summary>
    public IEnumerable<double[]> Rollout(double[] start, IEnumerable<(double Interval, double[] Inputs)> steps)
    {
        double[] state = [.. start];
        double[] change = new double[start.Length];
        StepControl[] control = [new(Solver)];
        yield return [.. state];
        foreach ((double interval, double[] inputs) in steps)
        {
            Conditions?.SetInputs(inputs, state);
            Step(state, [interval], control, change);
            Spans.AddScaled(change, 1, state);
            if (!Spans.AllFinite(state))
            {
                yield break;
            }

            yield return [.. state];
        }
    }

    /// <summary>
    /// Writes u′ − u for each row of [rows, N], in the data's units, or NaN in a row where the model cannot make the
    /// step.
    /// </summary>
    public void Step(
        ReadOnlySpan<double> states,
        ReadOnlySpan<double> intervals,
        Span<StepControl> controls,
        Span<double> increments
    )
    {
        Span<double> encoded = _encoded.AsSpan(0, states.Length);
        Span<double> lengths = _intervals.AsSpan(0, intervals.Length);
        states.CopyTo(encoded);
        intervals.CopyTo(lengths);
        _scaling.EncodeIntervals(lengths);
        _scaling.EncodeStates(encoded);
        _integrator.Advance(encoded, lengths, controls, increments);
        _correction?.Correct(encoded, increments);
        _scaling.DecodeIncrements(increments);
    }
}
