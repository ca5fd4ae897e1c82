using System.Runtime.CompilerServices;
using Finde.Core.Numerics;
using Lanes = System.Numerics.Vector<double>;
using Vector = System.Numerics.Vector;

namespace Finde.Core.Models;

/// <summary>
/// f = f̂ − Mᵀλ with λ = (MMᵀ)⁻¹Mf̂ for each row, by Cholesky's method, and its adjoint. It works on blocks of
/// <see cref="RowLanes"/>.
/// </summary>
internal sealed class Projection(ModelShape shape, int capacity)
{
    /// <summary>
    /// A pivot below this share of its diagonal entry is singular: a gradient lies within 10⁻⁷ radians of the span of
    /// those before it, which is the rounding error of a float32 network.
    /// </summary>
    public const double SingularPivot = 1e-14;

    private readonly int _k = shape.K;
    private readonly int _n = shape.Dimension;
    private readonly int _linear = shape.Linear;
    private readonly int _known = shape.Known.Length;
    private readonly int _learned = shape.Learned;
    private readonly double[] _jacobians = new double[capacity * shape.K * shape.Dimension];

    // By block, kept for the adjoint.
    private readonly Lanes[] _gradients = new Lanes[RowLanes.Blocks(capacity) * shape.K * shape.Dimension];
    private readonly Lanes[] _factors = new Lanes[RowLanes.Blocks(capacity) * shape.K * shape.K];
    private readonly Lanes[] _multipliers = new Lanes[RowLanes.Blocks(capacity) * shape.K];
    private readonly Lanes[] _projected = new Lanes[RowLanes.Blocks(capacity) * shape.Dimension];

    // Of one block.
    private readonly Lanes[] _p = new Lanes[shape.Dimension];
    private readonly Lanes[] _mu = new Lanes[shape.K];
    private readonly Lanes[] _scratch = new Lanes[Math.Max(1, shape.Known.Length) * shape.Dimension];

    /// <summary>∂L/∂M is a sum of this many products a·bᵀ, however large K is.</summary>
    public int AdjointRank => Math.Min(_learned, 2);

    /// <summary>M, [rows, K, N], for the caller to fill before <see cref="Apply"/>.</summary>
    public Span<double> Jacobians(int rows) => _jacobians.AsSpan(0, rows * _k * _n);

    /// <summary>
    /// Projects [rows, N] in place. A row whose MMᵀ is singular becomes NaN; returns whether there was none.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Apply(Span<double> vectors)
    {
        int rows = vectors.Length / _n;
        bool regular = true;
        for (int block = 0; block < RowLanes.Blocks(rows); block++)
        {
            Span<Lanes> f = _projected.Row(block, _n);
            RowLanes.Load(Jacobians(rows), block, _gradients.Row(block, _k * _n));
            RowLanes.Load(vectors, block, f);
            System.Numerics.Vector<long> factored = Factor(block);
            Project(block, f, _multipliers.Row(block, _k));
            RowLanes.Store(f, block, vectors);
            for (int lane = 0, row = block * RowLanes.Count; lane < RowLanes.Count && row < rows; lane++, row++)
            {
                if (factored[lane] == 0)
                {
                    // A Jacobian that is not finite is a breakdown of its own, not a singular one.
                    regular &= !Spans.AllFinite(_jacobians.Row(row, _k * _n));
                    vectors.Row(row, _n).Fill(double.NaN);
                }
            }
        }

        return regular;
    }

    /// <summary>
    /// Turns g = ∂L/∂f into p = ∂L/∂f̂ = g − Mᵀμ in place, where μ = (MMᵀ)⁻¹Mg, and writes ∂L/∂M = −(λpᵀ + μfᵀ) for the
    /// learned rows of M, as its factors: <paramref name="left"/> [rank, rows, learned] and <paramref name="right"/>
    /// [rank, rows, N]. The known rows of it go whole into <paramref name="byKnown"/> [rows, known, N].
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Adjoint(Span<double> gradients, Span<double> left, Span<double> right, Span<double> byKnown)
    {
        int rows = gradients.Length / _n;
        for (int block = 0; block < RowLanes.Blocks(rows); block++)
        {
            Span<Lanes> f = _projected.Row(block, _n);
            Span<Lanes> lambda = _multipliers.Row(block, _k);
            RowLanes.Load(gradients, block, _p);
            Project(block, _p, _mu);
            RowLanes.Store(_p, block, gradients);
            if (_known > 0)
            {
                for (int i = 0; i < _known; i++)
                {
                    Combine(-lambda[_linear + i], -_mu[_linear + i], f, _scratch.Row(i, _n));
                }

                RowLanes.Store(_scratch, block, byKnown[..(rows * _scratch.Length)]);
            }

            if (_learned == 1)
            {
                Combine(lambda[^1], _mu[^1], f, _scratch.Row(0, _n));
                RowLanes.Store(_scratch.Row(0, _n), block, right[..gradients.Length]);
            }
            else if (_learned > 1)
            {
                StoreNegated(lambda, block, left.Row(0, rows * _learned));
                StoreNegated(_mu, block, left.Row(1, rows * _learned));
                RowLanes.Store(f, block, right.Row(1, gradients.Length));
            }
        }

        if (_learned == 1)
        {
            left[..rows].Fill(-1);
        }
        else if (_learned > 1)
        {
            gradients.CopyTo(right);
        }
    }

    /// <summary>destination = a·p + b·f.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Combine(Lanes a, Lanes b, ReadOnlySpan<Lanes> f, Span<Lanes> destination)
    {
        for (int i = 0; i < destination.Length; i++)
        {
            destination[i] = a * _p[i] + b * f[i];
        }
    }

    /// <summary>The multipliers of the learned rows.</summary>
    private void StoreNegated(ReadOnlySpan<Lanes> multipliers, int block, Span<double> table)
    {
        for (int i = 0; i < _learned; i++)
        {
            _scratch[i] = -multipliers[_k - _learned + i];
        }

        RowLanes.Store(_scratch.AsSpan(0, _learned), block, table);
    }

    /// <summary>
    /// MMᵀ = LLᵀ, with the reciprocals of L's diagonal stored in its place. A lane is zero where that fails.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private System.Numerics.Vector<long> Factor(int block)
    {
        Span<Lanes> m = _gradients.Row(block, _k * _n);
        Span<Lanes> l = _factors.Row(block, _k * _k);
        var regular = System.Numerics.Vector<long>.AllBitsSet;
        for (int i = 0; i < _k; i++)
        {
            for (int j = 0; j < i; j++)
            {
                Lanes gram = RowLanes.Dot(m.Row(i, _n), m.Row(j, _n));
                l[i * _k + j] = (gram - RowLanes.Dot(l.Slice(i * _k, j), l.Slice(j * _k, j))) * l[j * _k + j];
            }

            Lanes diagonal = RowLanes.Dot(m.Row(i, _n), m.Row(i, _n));
            Lanes pivot = diagonal - RowLanes.Dot(l.Slice(i * _k, i), l.Slice(i * _k, i));
            regular &= Vector.GreaterThan(pivot, SingularPivot * diagonal);
            l[i * _k + i] = Lanes.One / Vector.SquareRoot(pivot);
        }

        return regular;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Project(int block, Span<Lanes> vector, Span<Lanes> multipliers)
    {
        Span<Lanes> m = _gradients.Row(block, _k * _n);
        Span<Lanes> l = _factors.Row(block, _k * _k);
        for (int i = 0; i < _k; i++)
        {
            multipliers[i] =
                (RowLanes.Dot(m.Row(i, _n), vector) - RowLanes.Dot(l.Slice(i * _k, i), multipliers)) * l[i * _k + i];
        }

        for (int i = _k - 1; i >= 0; i--)
        {
            for (int j = i + 1; j < _k; j++)
            {
                multipliers[i] -= l[j * _k + i] * multipliers[j];
            }

            multipliers[i] *= l[i * _k + i];
            RowLanes.AddScaled(m.Row(i, _n), -multipliers[i], vector);
        }
    }
}
