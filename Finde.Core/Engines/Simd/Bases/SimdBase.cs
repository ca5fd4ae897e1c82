using System.Numerics;
using Finde.Core.Data;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Models;

namespace Finde.Core.Engines.Simd.Bases;

/// <summary>A base model's field f̂, and its adjoint. States and rates are [rows, N].</summary>
internal abstract class SimdBase<TV, T>(ModelShape shape, Scaling scaling, int capacity, Arena<T> arena)
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public Network<TV, T> Network { get; } = new(shape.BaseNetwork, 0, capacity, arena, shape.Form.IsHamiltonian);

    protected Scaling Scaling => scaling;

    protected PhaseSpace Space { get; } = shape.Space;

    public static SimdBase<TV, T> Create(ModelShape shape, Scaling scaling, int capacity, Arena<T> arena) =>
        shape.Base switch
        {
            BaseModel.Node => new SimdNode<TV, T>(shape, scaling, capacity, arena),
            BaseModel.Hnn => new SimdHnn<TV, T>(shape, scaling, capacity, arena),
            BaseModel.Chnn => new SimdChnn<TV, T>(shape, scaling, capacity, arena),
            BaseModel.Mechanical => new SimdMechanical<TV, T>(shape, scaling, capacity, arena),
            _ => throw new NotSupportedException($"The simd engine has no {shape.Form.Title}."),
        };

    public virtual void Load(ReadOnlySpan<T> parameters) => Network.Load(parameters);

    /// <summary>Moves what has been added up into the model's gradient vector.</summary>
    public virtual void TakeGradient(Span<T> gradient) => Network.TakeGradient(gradient);

    public virtual Pass NewPass() =>
        new(new ForwardCache<T>(shape.BaseNetwork, capacity, arena, shape.Form.IsHamiltonian));

    /// <summary><see cref="Evaluate"/> where no adjoint follows.</summary>
    public virtual void Predict(Pass pass, ReadOnlySpan<double> states, Span<double> rates) =>
        Evaluate(pass, states, rates);

    public abstract void Evaluate(Pass pass, ReadOnlySpan<double> states, Span<double> rates);

    /// <summary>Consumes ∂L/∂f̂, and adds ∂L/∂u to <paramref name="byState"/> unless that is empty.</summary>
    public abstract void Adjoint(Pass pass, Span<double> byRate, Span<double> byState);

    /// <summary>The rows of a buffer that match those of a table of [rows, N].</summary>
    protected Span<double> Rows(double[] buffer, ReadOnlySpan<double> table) =>
        buffer.AsSpan(0, table.Length / shape.Dimension * (buffer.Length / capacity));

    /// <summary>Room for one evaluation, kept until its adjoint.</summary>
    public record Pass(ForwardCache<T> Trace);
}
