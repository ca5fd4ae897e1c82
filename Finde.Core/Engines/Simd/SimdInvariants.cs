using System.Numerics;
using System.Runtime.CompilerServices;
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
    private readonly Vector<double>[] _directions =
    [
        .. shape.LinearInvariants.Select(slope => new Vector<double>(slope)),
    ];
    private readonly Vector<double>[] _vector = new Vector<double>[shape.Dimension];
    private readonly Vector<double>[] _part = new Vector<double>[shape.Dimension];
    private readonly double[] _undriven = new double[shape.Conditions is null ? 0 : capacity * shape.Dimension];
    private readonly FormulaSet _known = new(shape.Known, scaling);

    /// <summary>Null if no invariant is left to learn.</summary>
    public Network<TV, T>? Network { get; } =
        shape.InvariantNetwork is { } v ? new(v, shape.BaseNetwork.Parameters, capacity, arena, jacobian: true) : null;

    /// <summary>Set by a projection that meets a singular MMᵀ.</summary>
    public bool MetSingular { get; set; }

    /// <summary>Where the network's rows begin in one state's Jacobian.</summary>
    private int LearnedStart => (shape.K - shape.Learned) * _n;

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

        Network?.Forward(WithoutInputs(states), pass.Trace!);
        Network?.AddTotal(pass.Trace!, values[(shape.K - shape.Learned)..], shape.K);
    }

    /// <summary><see cref="Jacobian"/> where no adjoint follows.</summary>
    public void PredictJacobian(
        Pass pass,
        ReadOnlySpan<double> states,
        ReadOnlySpan<double> increments,
        Span<double> jacobians
    )
    {
        if (Network?.Ring is { } ring)
        {
            GivenJacobian(states, increments, jacobians);
            ring.Jacobian(states, increments, jacobians[LearnedStart..], shape.K * _n);
        }
        else
        {
            Jacobian(pass, states, increments, jacobians);
        }
    }

    /// <summary>
    /// Training's projection, in place, with the <see cref="Jacobian"/> of the same arguments. It spares the
    /// <see cref="ModelShape.LinearInvariants"/>.
    /// </summary>
    public void Project(Pass pass, ReadOnlySpan<double> states, ReadOnlySpan<double> increments, Span<double> vectors)
    {
        Jacobian(pass, states, increments, pass.Projection.Jacobians(vectors.Length / _n));
        states[..(_known.Count > 0 ? states.Length : 0)].CopyTo(pass.States);
        SetLinearPartAside(vectors);
        MetSingular |= !pass.Projection.Apply(vectors);
        RestoreLinearPart(vectors);
    }

    /// <summary>
    /// Turns the gradient by the projected vectors into that by the given ones, and adds the network's share, to
    /// <paramref name="byState"/> too unless that is empty.
    /// </summary>
    public void ProjectionAdjoint(Pass pass, Span<double> gradients, Span<double> byState)
    {
        shape.Conditions?.Clear(gradients, _n);
        SetLinearPartAside(gradients);
        pass.Projection.Adjoint(gradients, _left, _right, _byKnown);
        RestoreLinearPart(gradients);
        Network?.JacobianAdjoint(
            pass.Trace!,
            _left,
            _right.AsSpan(0, pass.Projection.AdjointRank * gradients.Length),
            byState
        );
        _known.JacobianAdjoint(pass.States, _byKnown, byState);
    }

    /// <summary>[rows, K, N]: at the states, or, if <paramref name="increments"/> is not empty, across those.</summary>
    private void Jacobian(
        Pass pass,
        ReadOnlySpan<double> states,
        ReadOnlySpan<double> increments,
        Span<double> jacobians
    )
    {
        GivenJacobian(states, increments, jacobians);
        if (increments.IsEmpty)
        {
            Network?.Forward(WithoutInputs(states), pass.Trace!);
        }
        else
        {
            Network?.ForwardBetween(WithoutInputs(states), increments, pass.Trace!);
        }

        Network?.Jacobian(pass.Trace!, jacobians[LearnedStart..], shape.K * _n);
        shape.Conditions?.Clear(jacobians[..(shape.K * states.Length)], _n);
    }

    /// <summary>The states as V sees them.</summary>
    private ReadOnlySpan<double> WithoutInputs(ReadOnlySpan<double> states)
    {
        if (shape.Conditions is not { Inputs.Length: > 0 } conditions)
        {
            return states;
        }

        Span<double> undriven = _undriven.AsSpan(0, states.Length);
        states.CopyTo(undriven);
        conditions.ClearInputs(undriven, _n);
        return undriven;
    }

    /// <summary>The rows of the linear and the known invariants.</summary>
    private void GivenJacobian(ReadOnlySpan<double> states, ReadOnlySpan<double> increments, Span<double> jacobians)
    {
        for (int at = 0; at < jacobians.Length && shape.LinearInvariants.Length > 0; at += shape.K * _n)
        {
            shape.LinearInvariants.CopyTo(jacobians[at..]);
        }

        _known.Jacobian(states, increments, jacobians[shape.LinearInvariants.Length..], shape.K * _n);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SetLinearPartAside(ReadOnlySpan<double> vectors)
    {
        for (int block = 0; block < RowLanes.Blocks(vectors.Length / _n) && _directions.Length > 0; block++)
        {
            RowLanes.Load(vectors, block, _vector);
            Array.Clear(_part);
            for (int at = 0; at < _directions.Length; at += _n)
            {
                Span<Vector<double>> direction = _directions.AsSpan(at, _n);
                RowLanes.AddScaled(direction, RowLanes.Dot(direction, _vector), _part);
            }

            RowLanes.Store(_part, block, _linearPart.AsSpan(0, vectors.Length));
        }
    }

    private void RestoreLinearPart(Span<double> vectors) =>
        Spans.AddScaled(_linearPart, 1, _directions.Length > 0 ? vectors : []);

    /// <summary>Room for one pass through V and the projection that it gives, kept until their adjoint.</summary>
    public sealed record Pass(ForwardCache<T>? Trace, Projection Projection, double[] States);
}
