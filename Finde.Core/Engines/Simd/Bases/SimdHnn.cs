using System.Numerics;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Models;

namespace Finde.Core.Engines.Simd.Bases;

/// <inheritdoc cref="Models.Forms.Hnn"/>
internal sealed class SimdHnn<TV, T>(ModelShape shape, Scaling scaling, int capacity, Arena<T> arena)
    : SimdBase<TV, T>(shape, scaling, capacity, arena)
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int _n = shape.Dimension;
    private readonly double[] _gradients = new double[capacity * shape.Dimension];
    private readonly double[] _ones = [.. Enumerable.Repeat(1.0, capacity)];

    public override void Evaluate(Pass pass, ReadOnlySpan<double> states, Span<double> rates)
    {
        Network.Forward(states, pass.Trace);
        Network.Jacobian(pass.Trace, _gradients, _n);
        Space.Rotate(_gradients, 1, rates);
        Scaling.ScaleRates(rates);
    }

    public override void Adjoint(Pass pass, Span<double> byRate, Span<double> byState)
    {
        Span<double> byGradient = Rows(_gradients, byRate);
        Scaling.ScaleRatesAdjoint(byRate);
        Space.Rotate(byRate, -1, byGradient);
        Network.JacobianAdjoint(pass.Trace, _ones, byGradient, byState);
    }
}
