using System.Numerics;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Models;

namespace Finde.Core.Engines.Simd.Bases;

/// <inheritdoc cref="Models.Forms.Chnn"/>
internal sealed class SimdChnn<TV, T>(ModelShape shape, Scaling scaling, int capacity, Arena<T> arena)
    : SimdBase<TV, T>(shape, scaling, capacity, arena)
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int _inputs = shape.BaseNetwork.Inputs;
    private readonly int _massOffset = shape.Masses!.BiasOffset;
    private readonly ConstraintForces _forces = new(shape, scaling, capacity);
    private readonly double[] _slopes = new double[capacity * shape.BaseNetwork.Inputs];
    private readonly double[] _configurations = new double[capacity * shape.BaseNetwork.Inputs];
    private readonly double[] _byAccelerations = new double[capacity * shape.Space.Half];
    private readonly double[] _ones = [.. Enumerable.Repeat(1.0, capacity)];
    private readonly double[] _inverseMasses = new double[shape.Space.Half];
    private readonly double[] _byLogMasses = new double[shape.Space.Half];

    public override void Load(ReadOnlySpan<T> parameters)
    {
        base.Load(parameters);
        for (int i = 0; i < _inverseMasses.Length; i++)
        {
            _inverseMasses[i] = Math.Exp(-double.CreateTruncating(parameters[_massOffset + i]));
        }

        _forces.SetInverseMasses(_inverseMasses);
    }

    public override void TakeGradient(Span<T> gradient)
    {
        base.TakeGradient(gradient);
        for (int i = 0; i < _byLogMasses.Length; i++)
        {
            gradient[_massOffset + i] = T.CreateTruncating(_byLogMasses[i]);
            _byLogMasses[i] = 0;
        }
    }

    public override Pass NewPass() =>
        new ConstrainedPass(base.NewPass().Trace, _forces.NewPass(), new double[_byAccelerations.Length]);

    public override void Evaluate(Pass pass, ReadOnlySpan<double> states, Span<double> rates)
    {
        var kept = (ConstrainedPass)pass;
        FreeAccelerations(kept, states);
        Space.Rates(states, kept.Accelerations, rates);
        Scaling.ScaleRates(rates);
        _forces.Apply(kept.Forces, states, rates);
    }

    public override void Adjoint(Pass pass, Span<double> byRate, Span<double> byState)
    {
        var kept = (ConstrainedPass)pass;
        _forces.Adjoint(kept.Forces, byRate, byState, _byLogMasses);
        Scaling.ScaleRatesAdjoint(byRate);
        Space.RatesAdjoint(byRate, _byAccelerations, byState);
        FreeAccelerationsAdjoint(kept, byState);
    }

    /// <summary>−∇U(q)/m.</summary>
    private void FreeAccelerations(ConstrainedPass pass, ReadOnlySpan<double> states)
    {
        Span<double> configurations = Rows(_configurations, states);
        Space.Gather(states, Space.Configuration, configurations);
        Network.Forward(configurations, pass.Trace);
        Network.Jacobian(pass.Trace, _slopes, _inputs);
        for (int row = 0, at = 0; row < pass.Trace.Rows; row++)
        {
            for (int i = 0; i < _inverseMasses.Length; i++, at++)
            {
                pass.Accelerations[at] = _slopes[row * _inputs + i] * -_inverseMasses[i];
            }
        }
    }

    private void FreeAccelerationsAdjoint(ConstrainedPass pass, Span<double> byState)
    {
        Span<double> bySlopes = _slopes.AsSpan(0, pass.Trace.Rows * _inputs);
        bySlopes.Clear();
        for (int row = 0, at = 0; row < pass.Trace.Rows; row++)
        {
            for (int i = 0; i < _inverseMasses.Length; i++, at++)
            {
                _byLogMasses[i] -= _byAccelerations[at] * pass.Accelerations[at];
                bySlopes[row * _inputs + i] = _byAccelerations[at] * -_inverseMasses[i];
            }
        }

        Span<double> byConfigurations = Rows(_configurations, byState);
        byConfigurations.Clear();
        Network.JacobianAdjoint(pass.Trace, _ones, bySlopes, byConfigurations);
        Space.AddScattered(byConfigurations, Space.Configuration, byState);
    }

    /// <param name="Accelerations">Before the constraints act.</param>
    private sealed record ConstrainedPass(ForwardCache<T> Trace, ConstraintForces.Pass Forces, double[] Accelerations)
        : Pass(Trace);
}
