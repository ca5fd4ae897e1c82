using System.Numerics;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Models;

namespace Finde.Core.Engines.Simd.Bases;

/// <inheritdoc cref="Models.Forms.Node"/>
internal sealed class SimdNode<TV, T>(ModelShape shape, Scaling scaling, int capacity, Arena<T> arena)
    : SimdBase<TV, T>(shape, scaling, capacity, arena)
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>Null in a first-order model.</summary>
    private readonly double[]? _accelerations = shape.SecondOrder ? new double[capacity * shape.Space.Half] : null;

    public override void Predict(Pass pass, ReadOnlySpan<double> states, Span<double> rates)
    {
        if (Network.Ring is { } ring)
        {
            ring.Output(states, rates);
            Scaling.ScaleRates(rates);
        }
        else
        {
            Evaluate(pass, states, rates);
        }
    }

    public override void Evaluate(Pass pass, ReadOnlySpan<double> states, Span<double> rates)
    {
        Network.Forward(states, pass.Trace);
        if (_accelerations is null)
        {
            Network.Output(pass.Trace, rates);
        }
        else
        {
            Network.Output(pass.Trace, _accelerations);
            Space.Rates(states, _accelerations, rates);
        }

        Scaling.ScaleRates(rates);
    }

    public override void Adjoint(Pass pass, Span<double> byRate, Span<double> byState)
    {
        Scaling.ScaleRatesAdjoint(byRate);
        if (_accelerations is not null)
        {
            Space.RatesAdjoint(byRate, _accelerations, byState);
        }

        Network.OutputAdjoint(pass.Trace, _accelerations ?? byRate, byState);
    }
}
