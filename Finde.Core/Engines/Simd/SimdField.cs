using System.Numerics;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Models;
using Finde.Core.Numerics;

namespace Finde.Core.Engines.Simd;

/// <summary>
/// The field that is integrated, f̂ or cFINDE's P(M)f̂, and its adjoint, which a CHNN lacks. All spans are [rows, N].
/// </summary>
internal sealed class SimdField<TV, T>
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ModelShape _shape;
    private readonly Scaling _scaling;
    private readonly int _capacity;
    private readonly int _n;
    private readonly int _half;
    private readonly Arena<T> _arena;
    private readonly double[] _buffer;
    private readonly double[] _ones;
    private readonly double[] _inverseMasses;
    private readonly ConstraintForces? _forces;

    public SimdField(ModelShape shape, Scaling scaling, int capacity, Arena<T> arena)
    {
        _shape = shape;
        _scaling = scaling;
        _capacity = capacity;
        _arena = arena;
        _n = shape.Dimension;
        _half = shape.Dimension / 2;
        Base = new(shape.BaseNetwork, 0, capacity, arena, jacobian: shape.Base != BaseModel.Node);
        Invariants = new(shape, scaling, capacity, arena);
        _buffer = new double[capacity * _n];
        _ones = [.. Enumerable.Repeat(1.0, capacity)];
        _inverseMasses = new double[_half];
        _forces = shape.Base == BaseModel.Chnn ? new ConstraintForces(shape, scaling) : null;
    }

    public Network<TV, T> Base { get; }

    public SimdInvariants<TV, T> Invariants { get; }

    public void Load(ReadOnlySpan<T> parameters)
    {
        Base.Load(parameters);
        Invariants.Network?.Load(parameters);
        for (int i = 0; i < _shape.Masses?.Outputs; i++)
        {
            _inverseMasses[i] = Math.Exp(-double.CreateTruncating(parameters[_shape.Masses.BiasOffset + i]));
        }
    }

    public Evaluation NewEvaluation() =>
        new(
            new ForwardCache<T>(_shape.BaseNetwork, _capacity, _arena, jacobian: _shape.Base != BaseModel.Node),
            _shape.Variant.ProjectsField() ? Invariants.NewPass(secant: false) : null
        );

    public void Evaluate(ReadOnlySpan<double> states, Evaluation evaluation, Span<double> rates)
    {
        EvaluateBase(states, evaluation.Base, rates);
        if (evaluation.Projection is { } pass)
        {
            Invariants.Project(pass, states, [], rates);
        }
    }

    /// <summary>Consumes ∂L/∂f, and adds ∂L/∂u to <paramref name="byState"/> unless that is empty.</summary>
    public void Adjoint(Evaluation evaluation, Span<double> byRate, Span<double> byState)
    {
        if (evaluation.Projection is { } pass)
        {
            Invariants.ProjectionAdjoint(pass, byRate, byState);
        }

        BaseAdjoint(evaluation.Base, byRate, byState);
    }

    public void EvaluateBase(ReadOnlySpan<double> states, ForwardCache<T> trace, Span<double> rates)
    {
        if (_shape.Base == BaseModel.Chnn)
        {
            FreeAccelerations(states, trace);
            AppendToVelocities(states, rates);
        }
        else if (_shape.Base == BaseModel.Hnn)
        {
            Base.Forward(states, trace);
            Base.Jacobian(trace, _buffer, _n);
            Rotate(_buffer, 1, rates);
        }
        else if (_shape.SecondOrder)
        {
            Base.Forward(states, trace);
            Base.Output(trace, _buffer);
            AppendToVelocities(states, rates);
        }
        else
        {
            Base.Forward(states, trace);
            Base.Output(trace, rates);
        }

        _scaling.ScaleRates(rates);
        _forces?.Apply(states, _inverseMasses, rates);
    }

    /// <summary>−∇U(q)/m, into the buffer.</summary>
    private void FreeAccelerations(ReadOnlySpan<double> states, ForwardCache<T> trace)
    {
        Span<double> halves = _buffer.AsSpan(0, states.Length / 2);
        for (int at = 0; at < states.Length; at += _n)
        {
            states.Slice(at, _half).CopyTo(halves[(at / 2)..]);
        }

        Base.Forward(halves, trace);
        Base.Jacobian(trace, halves, _half);
        for (int at = 0; at < halves.Length; at++)
        {
            halves[at] *= -_inverseMasses[at % _half];
        }
    }

    /// <summary>(q, v) → (v, a), with the accelerations in the buffer.</summary>
    private void AppendToVelocities(ReadOnlySpan<double> states, Span<double> rates)
    {
        for (int at = 0; at < states.Length; at += _n)
        {
            states.Slice(at + _half, _half).CopyTo(rates[at..]);
            _buffer.AsSpan(at / 2, _half).CopyTo(rates[(at + _half)..]);
        }
    }

    private void BaseAdjoint(ForwardCache<T> trace, Span<double> byRate, Span<double> byState)
    {
        _scaling.ScaleRatesAdjoint(byRate);
        if (_shape.Base == BaseModel.Hnn)
        {
            Span<double> byGradient = _buffer.AsSpan(0, byRate.Length);
            Rotate(byRate, -1, byGradient);
            Base.JacobianAdjoint(trace, _ones, byGradient, byState);
        }
        else if (_shape.SecondOrder)
        {
            for (int at = 0; at < byRate.Length; at += _n)
            {
                byRate.Slice(at + _half, _half).CopyTo(_buffer.AsSpan(at / 2));
                if (!byState.IsEmpty)
                {
                    Spans.AddScaled(byRate[at..], 1, byState.Slice(at + _half, _half));
                }
            }

            Base.OutputAdjoint(trace, _buffer, byState);
        }
        else
        {
            Base.OutputAdjoint(trace, byRate, byState);
        }
    }

    /// <summary>(a, b) → sign·(b, −a): Hamilton's J, or its transpose.</summary>
    private void Rotate(ReadOnlySpan<double> source, double sign, Span<double> destination)
    {
        for (int at = 0; at < destination.Length; at += _n)
        {
            for (int i = at; i < at + _half; i++)
            {
                destination[i] = sign * source[i + _half];
                destination[i + _half] = -sign * source[i];
            }
        }
    }

    /// <summary>Room for one evaluation of the field, kept until its adjoint.</summary>
    public sealed record Evaluation(ForwardCache<T> Base, SimdInvariants<TV, T>.Pass? Projection);
}
