using System.Numerics;
using Finde.Core.Data;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Models;

namespace Finde.Core.Engines.Simd;

/// <summary>The base model's field f̂, and its adjoint. States and rates are [rows, N].</summary>
internal sealed class SimdBase<TV, T>
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly ModelShape _shape;
    private readonly Scaling _scaling;
    private readonly PhaseSpace _space;
    private readonly int _capacity;
    private readonly Arena<T> _arena;
    private readonly double[] _buffer;
    private readonly double[] _halves;
    private readonly double[] _byInputs;
    private readonly double[] _ones;
    private readonly MechanicalForm? _mechanical;
    private readonly ConstraintForces? _forces;
    private readonly double[] _inverseMasses;
    private readonly double[] _byLogMasses;
    private readonly int _massOffset;

    public SimdBase(ModelShape shape, Scaling scaling, int capacity, Arena<T> arena)
    {
        (_shape, _scaling, _space, _capacity, _arena) = (shape, scaling, shape.Space, capacity, arena);
        Network = new(shape.BaseNetwork, 0, capacity, arena, IsGradient);
        _buffer = new double[capacity * Math.Max(shape.Dimension, shape.BaseNetwork.Outputs)];
        _halves = new double[capacity * _space.Half];
        _byInputs = new double[capacity * _space.Half];
        _ones = [.. Enumerable.Repeat(1.0, capacity)];
        _mechanical = shape.Base == BaseModel.Mechanical ? new(shape, scaling, capacity) : null;
        _forces = shape.Base == BaseModel.Chnn ? new(shape, scaling, capacity) : null;
        _inverseMasses = new double[shape.Masses?.Outputs ?? 0];
        _byLogMasses = new double[_inverseMasses.Length];
        _massOffset = shape.Masses?.BiasOffset ?? 0;
    }

    public Network<TV, T> Network { get; }

    /// <summary>Whether the field comes from the network's gradient, and not from its output.</summary>
    private bool IsGradient => _shape.Base is BaseModel.Hnn or BaseModel.Chnn;

    public void Load(ReadOnlySpan<T> parameters)
    {
        Network.Load(parameters);
        for (int i = 0; i < _inverseMasses.Length; i++)
        {
            _inverseMasses[i] = Math.Exp(-double.CreateTruncating(parameters[_massOffset + i]));
        }

        _forces?.SetInverseMasses(_inverseMasses);
    }

    /// <summary>Moves what has been added up into the model's gradient vector.</summary>
    public void TakeGradient(Span<T> gradient)
    {
        Network.TakeGradient(gradient);
        for (int i = 0; i < _byLogMasses.Length; i++)
        {
            gradient[_massOffset + i] = T.CreateTruncating(_byLogMasses[i]);
            _byLogMasses[i] = 0;
        }
    }

    public Pass NewPass() =>
        new(
            new ForwardCache<T>(_shape.BaseNetwork, _capacity, _arena, IsGradient),
            _mechanical?.NewPass(),
            _forces?.NewPass(),
            new double[_capacity * _inverseMasses.Length]
        );

    /// <summary><see cref="Evaluate"/> where no adjoint follows.</summary>
    public void Predict(Pass pass, ReadOnlySpan<double> states, Span<double> rates)
    {
        if (Network.Ring is { } ring)
        {
            ring.Output(states, rates);
            _scaling.ScaleRates(rates);
        }
        else
        {
            Evaluate(pass, states, rates);
        }
    }

    public void Evaluate(Pass pass, ReadOnlySpan<double> states, Span<double> rates)
    {
        Span<double> halves = _halves.AsSpan(0, states.Length / _shape.Dimension * _space.Half);
        switch (_shape.Base)
        {
            case BaseModel.Hnn:
                Network.Forward(states, pass.Trace);
                Network.Jacobian(pass.Trace, _buffer, _shape.Dimension);
                _space.Rotate(_buffer, 1, rates);
                break;
            case BaseModel.Chnn:
                FreeAccelerations(pass, states, halves);
                _space.Rates(states, pass.Accelerations, rates);
                break;
            case BaseModel.Mechanical:
                _mechanical!.Inputs(pass.Mechanical!, states, halves);
                Network.Forward(halves, pass.Trace);
                Network.Output(pass.Trace, _buffer);
                _mechanical.Accelerations(pass.Mechanical!, Coefficients(pass), halves);
                _space.Rates(states, halves, rates);
                break;
            case BaseModel.Node when _shape.SecondOrder:
                Network.Forward(states, pass.Trace);
                Network.Output(pass.Trace, halves);
                _space.Rates(states, halves, rates);
                break;
            default:
                Network.Forward(states, pass.Trace);
                Network.Output(pass.Trace, rates);
                break;
        }

        _scaling.ScaleRates(rates);
        _forces?.Apply(pass.Forces!, states, rates);
    }

    /// <summary>Consumes ∂L/∂f̂, and adds ∂L/∂u to <paramref name="byState"/> unless that is empty.</summary>
    public void Adjoint(Pass pass, Span<double> byRate, Span<double> byState)
    {
        _forces?.Adjoint(pass.Forces!, byRate, byState, _byLogMasses);
        _scaling.ScaleRatesAdjoint(byRate);
        Span<double> halves = _halves.AsSpan(0, byRate.Length / _shape.Dimension * _space.Half);
        Span<double> byInputs = _byInputs.AsSpan(0, byState.Length / _shape.Dimension * _space.Half);
        switch (_shape.Base)
        {
            case BaseModel.Hnn:
                Span<double> byGradient = _buffer.AsSpan(0, byRate.Length);
                _space.Rotate(byRate, -1, byGradient);
                Network.JacobianAdjoint(pass.Trace, _ones, byGradient, byState);
                break;
            case BaseModel.Chnn:
                _space.RatesAdjoint(byRate, halves, byState);
                byInputs.Clear();
                FreeAccelerationsAdjoint(pass, halves, byInputs);
                PhaseSpace.AddScattered(byInputs, _space.Positions, byState);
                break;
            case BaseModel.Mechanical:
                _space.RatesAdjoint(byRate, halves, byState);
                _mechanical!.AccelerationsAdjoint(pass.Mechanical!, halves, Coefficients(pass), byState);
                byInputs.Clear();
                Network.OutputAdjoint(pass.Trace, _buffer, byInputs);
                _mechanical.InputsAdjoint(byInputs, byState);
                break;
            case BaseModel.Node when _shape.SecondOrder:
                _space.RatesAdjoint(byRate, halves, byState);
                Network.OutputAdjoint(pass.Trace, halves, byState);
                break;
            default:
                Network.OutputAdjoint(pass.Trace, byRate, byState);
                break;
        }
    }

    private Span<double> Coefficients(Pass pass) =>
        _buffer.AsSpan(0, pass.Trace.Rows * MechanicalForm.Outputs(_space.Half));

    /// <summary>−∇U(q)/m.</summary>
    private void FreeAccelerations(Pass pass, ReadOnlySpan<double> states, Span<double> halves)
    {
        PhaseSpace.Gather(states, _space.Positions, halves);
        Network.Forward(halves, pass.Trace);
        Network.Jacobian(pass.Trace, halves, _space.Half);
        for (int at = 0; at < halves.Length; at += _space.Half)
        {
            for (int i = 0; i < _inverseMasses.Length; i++)
            {
                pass.Accelerations[at + i] = halves[at + i] * -_inverseMasses[i];
            }
        }
    }

    private void FreeAccelerationsAdjoint(Pass pass, Span<double> byAcceleration, Span<double> byPositions)
    {
        for (int at = 0; at < byAcceleration.Length; at += _space.Half)
        {
            for (int i = 0; i < _inverseMasses.Length; i++)
            {
                _byLogMasses[i] -= byAcceleration[at + i] * pass.Accelerations[at + i];
                byAcceleration[at + i] *= -_inverseMasses[i];
            }
        }

        Network.JacobianAdjoint(pass.Trace, _ones, byAcceleration, byPositions);
    }

    /// <summary>Room for one evaluation, kept until its adjoint.</summary>
    /// <param name="Accelerations">A CHNN's, before its constraints act.</param>
    public sealed record Pass(
        ForwardCache<T> Trace,
        MechanicalForm.Pass? Mechanical,
        ConstraintForces.Pass? Forces,
        double[] Accelerations
    );
}
