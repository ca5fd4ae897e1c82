using System.Numerics;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Models;

namespace Finde.Core.Engines.Simd.Bases;

/// <inheritdoc cref="Models.Forms.Mechanical"/>
internal sealed class SimdMechanical<TV, T>(ModelShape shape, Scaling scaling, int capacity, Arena<T> arena)
    : SimdBase<TV, T>(shape, scaling, capacity, arena)
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly MechanicalForm _form = new(shape, scaling, capacity);
    private readonly double[] _inputs = new double[capacity * shape.BaseNetwork.Inputs];
    private readonly double[] _coefficients = new double[capacity * shape.BaseNetwork.Outputs];
    private readonly double[] _accelerations = new double[capacity * shape.Space.Half];

    public override Pass NewPass() => new MechanicalPass(base.NewPass().Trace, _form.NewPass());

    public override void Evaluate(Pass pass, ReadOnlySpan<double> states, Span<double> rates)
    {
        MechanicalForm.Pass kept = ((MechanicalPass)pass).Form;
        Span<double> inputs = Rows(_inputs, states);
        Span<double> accelerations = Rows(_accelerations, states);
        _form.Inputs(kept, states, inputs);
        Network.Forward(inputs, pass.Trace);
        Network.Output(pass.Trace, _coefficients);
        _form.Accelerations(kept, Rows(_coefficients, states), accelerations);
        Space.Rates(states, accelerations, rates);
        Scaling.ScaleRates(rates);
    }

    public override void Adjoint(Pass pass, Span<double> byRate, Span<double> byState)
    {
        Span<double> byAccelerations = Rows(_accelerations, byRate);
        Span<double> byInputs = Rows(_inputs, byState);
        Scaling.ScaleRatesAdjoint(byRate);
        Space.RatesAdjoint(byRate, byAccelerations, byState);
        _form.AccelerationsAdjoint(((MechanicalPass)pass).Form, byAccelerations, Rows(_coefficients, byRate), byState);
        byInputs.Clear();
        Network.OutputAdjoint(pass.Trace, _coefficients, byInputs);
        _form.InputsAdjoint(byInputs, byState);
    }

    private sealed record MechanicalPass(ForwardCache<T> Trace, MechanicalForm.Pass Form) : Pass(Trace);
}
