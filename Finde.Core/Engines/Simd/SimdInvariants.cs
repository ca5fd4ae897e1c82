using System.Numerics;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Models;
using Finde.Core.Numerics;

namespace Finde.Core.Engines.Simd;

/// <summary>
/// V, as its fixed linear part, its known formulas and its network, and the projection that preserves it. Vectors are
/// [rows, N].
/// </summary>
internal sealed class SimdInvariants<TV, T>(ModelShape shape, Scaling scaling, int capacity, Arena<T> arena)
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly int _n = shape.Dimension;
    private readonly double[] _left = new double[2 * capacity * shape.Learned];
    private readonly double[] _right = new double[2 * capacity * shape.Dimension];
    private readonly double[] _linearPart = new double[capacity * shape.Dimension];
    private readonly double[] _byKnown = new double[capacity * shape.Known.Length * shape.Dimension];
    private readonly FormulaSet _known = new(shape.Known, scaling);

    /// <summary>Null if no invariant is left to learn.</summary>
    public Network<TV, T>? Network { get; } =
        shape.InvariantNetwork is { } v ? new(v, shape.BaseNetwork.Parameters, capacity, arena, jacobian: true) : null;

    /// <summary>Set by a projection that meets a singular MMᵀ.</summary>
    public bool MetSingular { get; set; }

    /// <param name="secant">Whether it is for the discrete Jacobian between two points.</param>
    public Pass NewPass(bool secant) =>
        new(
            shape.InvariantNetwork is { } v ? new ForwardCache<T>(v, capacity, arena, jacobian: true, secant) : null,
            new Projection(shape, capacity),
            new double[capacity * _n]
        );

    /// <summary>[rows, K].</summary>
    public void Values(Pass pass, ReadOnlySpan<double> states, Span<double> values)
    {
        for (int at = 0; at < values.Length; at++)
        {
            values[at] =
                at % shape.K < shape.Linear
                    ? Spans.Dot(shape.LinearInvariants.Row(at % shape.K, _n), states.Row(at / shape.K, _n))
                    : 0;
        }

        _known.Values(states, values[shape.Linear..], shape.K);

        Network?.Forward(states, pass.Trace!);
        Network?.AddTotal(pass.Trace!, values[(shape.K - shape.Learned)..], shape.K);
    }

    /// <summary>[rows, K, N]: at the states, or, if <paramref name="increments"/> is not empty, across those.</summary>
    public void Jacobian(
        Pass pass,
        ReadOnlySpan<double> states,
        ReadOnlySpan<double> increments,
        Span<double> jacobians
    )
    {
        for (int at = 0; at < jacobians.Length && shape.LinearInvariants.Length > 0; at += shape.K * _n)
        {
            shape.LinearInvariants.CopyTo(jacobians[at..]);
        }

        _known.Jacobian(states, increments, jacobians[shape.LinearInvariants.Length..], shape.K * _n);

        if (increments.IsEmpty)
        {
            Network?.Forward(states, pass.Trace!);
        }
        else
        {
            Network?.ForwardBetween(states, increments, pass.Trace!);
        }

        Network?.Jacobian(pass.Trace!, jacobians[((shape.K - shape.Learned) * _n)..], shape.K * _n);
    }

    /// <summary>
    /// Training's projection, in place, with the <see cref="Jacobian"/> of the same arguments. It spares the
    /// <see cref="ModelShape.LinearInvariants"/>.
    /// </summary>
    public void Project(Pass pass, ReadOnlySpan<double> states, ReadOnlySpan<double> increments, Span<double> vectors)
    {
        Jacobian(pass, states, increments, pass.Projection.Jacobians(vectors.Length / _n));
        states.CopyTo(pass.States);
        SetLinearPartAside(vectors);
        MetSingular |= !pass.Projection.Apply(vectors);
        Spans.AddScaled(_linearPart, 1, vectors);
    }

    /// <summary>
    /// Turns the gradient by the projected vectors into that by the given ones, and adds the network's share, to
    /// <paramref name="byState"/> too unless that is empty.
    /// </summary>
    public void ProjectionAdjoint(Pass pass, Span<double> gradients, Span<double> byState)
    {
        SetLinearPartAside(gradients);
        pass.Projection.Adjoint(gradients, _left, _right, _byKnown);
        Spans.AddScaled(_linearPart, 1, gradients);
        Network?.JacobianAdjoint(
            pass.Trace!,
            _left,
            _right.AsSpan(0, pass.Projection.AdjointRank * gradients.Length),
            byState
        );
        _known.JacobianAdjoint(pass.States, _byKnown, byState);
    }

    private void SetLinearPartAside(ReadOnlySpan<double> vectors)
    {
        Array.Clear(_linearPart);
        for (int i = 0; i < shape.Linear; i++)
        {
            Span<double> direction = shape.LinearInvariants.Row(i, _n);
            for (int row = 0; row < vectors.Length / _n; row++)
            {
                Spans.AddScaled(direction, Spans.Dot(direction, vectors.Row(row, _n)), _linearPart.Row(row, _n));
            }
        }
    }

    /// <summary>Room for one pass through V and the projection that it gives, kept until their adjoint.</summary>
    public sealed record Pass(ForwardCache<T>? Trace, Projection Projection, double[] States);
}
