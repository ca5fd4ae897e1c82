using System.Numerics;
using Finde.Core.Engines.Simd.Bases;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Models;

namespace Finde.Core.Engines.Simd;

/// <summary>The field that is integrated, f̂ or cFINDE's P(M)f̂, and its adjoint. All spans are [rows, N].</summary>
internal sealed class SimdField<TV, T>(ModelShape shape, Scaling scaling, int capacity, Arena<T> arena)
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public SimdBase<TV, T> Base { get; } = SimdBase<TV, T>.Create(shape, scaling, capacity, arena);

    public SimdInvariants<TV, T> Invariants { get; } = new(shape, scaling, capacity, arena);

    public void Load(ReadOnlySpan<T> parameters)
    {
        Base.Load(parameters);
        Invariants.Network?.Load(parameters);
    }

    /// <inheritdoc cref="SimdBase{TV, T}.TakeGradient"/>
    public void TakeGradient(Span<T> gradient)
    {
        Base.TakeGradient(gradient);
        Invariants.Network?.TakeGradient(gradient);
    }

    /// <param name="projected">Whether it is of P(M)f̂, or of f̂ alone.</param>
    public Evaluation NewEvaluation(bool projected) =>
        new(Base.NewPass(), projected ? Invariants.NewPass(secant: false) : null);

    public void Evaluate(ReadOnlySpan<double> states, Evaluation evaluation, Span<double> rates)
    {
        Base.Evaluate(evaluation.Base, states, rates);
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

        Base.Adjoint(evaluation.Base, byRate, byState);
    }

    /// <summary>Room for one evaluation of the field, kept until its adjoint.</summary>
    public sealed record Evaluation(SimdBase<TV, T>.Pass Base, SimdInvariants<TV, T>.Pass? Projection);
}
