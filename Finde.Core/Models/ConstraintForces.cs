using System.Runtime.CompilerServices;
using Finde.Core.Data;
using Finde.Core.Numerics;
using Lanes = System.Numerics.Vector<double>;

namespace Finde.Core.Models;

/// <summary>
/// Turns a free Hamiltonian field f̂ into a CHNN's, f = f̂ − Tᵀλ, and takes its adjoint. D = ∂Ψ/∂z is [2c, N], T is D
/// with each row turned by J, and λ = (DTᵀ)⁻¹Df̂. The state holds velocities rather than momenta, so J takes (a, b) to
/// (w∘b, −w∘a), where w is each coordinate's inverse mass in the model's coordinates.
/// </summary>
/// <remarks>
/// The constraints come before their rates, so DTᵀ is [0, S; −S, B] with S positive definite. Elimination on its rows,
/// with the halves exchanged, therefore needs no search for pivots. It works on blocks of <see cref="RowLanes"/>.
/// </remarks>
internal sealed class ConstraintForces(ModelShape shape, Scaling scaling, int capacity)
{
    private readonly int _n = shape.Dimension;
    private readonly int _count = 2 * shape.Constraints.Length;
    private readonly PhaseSpace _space = shape.Space;
    private readonly FormulaSet _constraints = new(shape.ConstraintsAndRates, scaling);
    private readonly double[] _jacobians = new double[capacity * 2 * shape.Constraints.Length * shape.Dimension];
    private readonly double[] _weights = new double[shape.StateSize / 2];
    private readonly Lanes[] _turned = new Lanes[2 * shape.Constraints.Length * shape.Dimension];
    private readonly Lanes[] _byGradients = new Lanes[2 * shape.Constraints.Length * shape.Dimension];
    private readonly Lanes[] _system = new Lanes[4 * shape.Constraints.Length * shape.Constraints.Length];
    private readonly Lanes[] _mu = new Lanes[2 * shape.Constraints.Length];
    private readonly Lanes[] _p = new Lanes[shape.Dimension];
    private readonly Lanes[] _byWeight = new Lanes[shape.StateSize / 2];
    private readonly double[] _byWeights = new double[capacity * shape.StateSize / 2];

    public Pass NewPass() =>
        new(
            new double[capacity * _n],
            new Lanes[RowLanes.Blocks(capacity) * _count * _n],
            new Lanes[RowLanes.Blocks(capacity) * _count],
            new Lanes[RowLanes.Blocks(capacity) * _n]
        );

    public void SetInverseMasses(ReadOnlySpan<double> inverseMasses)
    {
        for (int i = 0; i < _weights.Length; i++)
        {
            _weights[i] = inverseMasses[i] * scaling.RateScale[_space.Velocities[i]];
        }
    }

    /// <summary>For rows of [rows, N], in place.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Apply(Pass pass, ReadOnlySpan<double> states, Span<double> rates)
    {
        Span<double> jacobians = _jacobians.AsSpan(0, _count * states.Length);
        states.CopyTo(pass.States);
        _constraints.Jacobian(states, [], jacobians, _count * _n);
        for (int block = 0; block < RowLanes.Blocks(states.Length / _n); block++)
        {
            Span<Lanes> d = pass.Gradients.Row(block, _count * _n);
            Span<Lanes> lambda = pass.Multipliers.Row(block, _count);
            Span<Lanes> f = pass.Rates.Row(block, _n);
            RowLanes.Load(jacobians, block, d);
            RowLanes.Load(rates, block, f);
            Turn(d);
            for (int k = 0; k < _count; k++)
            {
                lambda[Exchanged(k)] = RowLanes.Dot(d.Row(k, _n), f);
            }

            Solve(d, lambda);
            for (int k = 0; k < _count; k++)
            {
                RowLanes.AddScaled(_turned.Row(k, _n), -lambda[k], f);
            }

            RowLanes.Store(f, block, rates);
        }
    }

    /// <summary>
    /// Turns g = ∂L/∂f into p = ∂L/∂f̂ = g + Dᵀμ in place, where μ = (DTᵀ)⁻¹Tg since DTᵀ is skew. Then ∂L/∂D = μfᵀ and
    /// ∂L/∂T = −λpᵀ. It adds their shares to ∂L/∂(log m), and to <paramref name="byState"/> unless that is empty.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Adjoint(Pass pass, Span<double> gradients, Span<double> byState, Span<double> byLogMasses)
    {
        int rows = gradients.Length / _n;
        Span<double> byJacobians = _jacobians.AsSpan(0, _count * gradients.Length);
        Span<double> byWeights = _byWeights.AsSpan(0, rows * _weights.Length);
        for (int block = 0; block < RowLanes.Blocks(rows); block++)
        {
            Span<Lanes> d = pass.Gradients.Row(block, _count * _n);
            RowLanes.Load(gradients, block, _p);
            Turn(d);
            for (int k = 0; k < _count; k++)
            {
                _mu[Exchanged(k)] = RowLanes.Dot(_turned.Row(k, _n), _p);
            }

            Solve(d, _mu);
            for (int k = 0; k < _count; k++)
            {
                RowLanes.AddScaled(d.Row(k, _n), _mu[k], _p);
            }

            PullBack(d, pass.Multipliers.Row(block, _count), pass.Rates.Row(block, _n));
            RowLanes.Store(_p, block, gradients);
            RowLanes.Store(_byGradients, block, byJacobians);
            RowLanes.Store(_byWeight, block, byWeights);
        }

        for (int row = 0; row < rows; row++)
        {
            for (int i = 0; i < _weights.Length; i++)
            {
                byLogMasses[i] -= _weights[i] * byWeights[row * _weights.Length + i];
            }
        }

        _constraints.JacobianAdjoint(pass.States, byJacobians, byState);
    }

    private int Exchanged(int row) => row < _count / 2 ? row + _count / 2 : row - _count / 2;

    /// <summary>Writes ∂L/∂D and ∂L/∂w for one block.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PullBack(Span<Lanes> d, Span<Lanes> lambda, Span<Lanes> f)
    {
        for (int i = 0; i < _weights.Length; i++)
        {
            (int q, int v) = (_space.Positions[i], _space.Velocities[i]);
            Lanes byWeight = default;
            for (int k = 0, at = 0; k < _count; k++, at += _n)
            {
                Lanes byTurnedQ = -lambda[k] * _p[q];
                Lanes byTurnedV = -lambda[k] * _p[v];
                _byGradients[at + q] = _mu[k] * f[q] - _weights[i] * byTurnedV;
                _byGradients[at + v] = _mu[k] * f[v] + _weights[i] * byTurnedQ;
                byWeight += byTurnedQ * d[at + v] - byTurnedV * d[at + q];
            }

            _byWeight[i] = byWeight;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Turn(Span<Lanes> d)
    {
        for (int at = 0; at < d.Length; at += _n)
        {
            for (int i = 0; i < _weights.Length; i++)
            {
                (int q, int v) = (at + _space.Positions[i], at + _space.Velocities[i]);
                _turned[q] = _weights[i] * d[v];
                _turned[v] = -_weights[i] * d[q];
            }
        }
    }

    /// <summary>x ← (DTᵀ)⁻¹b, where x holds b with its halves exchanged.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Solve(Span<Lanes> d, Span<Lanes> x)
    {
        for (int i = 0; i < _count; i++)
        {
            Span<Lanes> equation = _system.Row(Exchanged(i), _count);
            for (int j = 0; j < _count; j++)
            {
                equation[j] = RowLanes.Dot(d.Row(i, _n), _turned.Row(j, _n));
            }
        }

        for (int i = 0; i < _count; i++)
        {
            Span<Lanes> pivot = _system.Row(i, _count);
            pivot[i] = Lanes.One / pivot[i];
            for (int below = i + 1; below < _count; below++)
            {
                Lanes factor = -_system[below * _count + i] * pivot[i];
                RowLanes.AddScaled(pivot[(i + 1)..], factor, _system.Row(below, _count)[(i + 1)..]);
                x[below] += factor * x[i];
            }
        }

        for (int i = _count - 1; i >= 0; i--)
        {
            Span<Lanes> equation = _system.Row(i, _count);
            x[i] = (x[i] - RowLanes.Dot(equation[(i + 1)..], x[(i + 1)..])) * equation[i];
        }
    }

    /// <summary>Room for one evaluation, kept until its adjoint: z, and by block D, λ and f.</summary>
    public sealed record Pass(double[] States, Lanes[] Gradients, Lanes[] Multipliers, Lanes[] Rates);
}
