using Finde.Core.Numerics;

namespace Finde.Core.Models;

/// <summary>f = f̂ − Mᵀλ with λ = (MMᵀ)⁻¹Mf̂ for each row, by Cholesky's method, and its adjoint.</summary>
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
    private readonly double[] _factors = new double[capacity * shape.K * shape.K];
    private readonly double[] _multipliers = new double[capacity * shape.K];
    private readonly double[] _projected = new double[capacity * shape.Dimension];

    /// <summary>∂L/∂M is a sum of this many products a·bᵀ, however large K is.</summary>
    public int AdjointRank => Math.Min(_learned, 2);

    /// <summary>M, [rows, K, N], for the caller to fill before <see cref="Apply"/>.</summary>
    public Span<double> Jacobians(int rows) => _jacobians.AsSpan(0, rows * _k * _n);

    /// <summary>
    /// Projects [rows, N] in place. A row whose MMᵀ is singular becomes NaN; returns whether there was none.
    /// </summary>
    public bool Apply(Span<double> vectors)
    {
        bool regular = true;
        for (int row = 0; row < vectors.Length / _n; row++)
        {
            if (Factor(row))
            {
                Project(row, vectors.Row(row, _n), _multipliers.Row(row, _k));
            }
            else
            {
                // A Jacobian that is not finite is a breakdown of its own, not a singular one.
                regular &= !Spans.AllFinite(_jacobians.Row(row, _k * _n));
                vectors.Row(row, _n).Fill(double.NaN);
            }
        }

        vectors.CopyTo(_projected);
        return regular;
    }

    /// <summary>
    /// Turns g = ∂L/∂f into p = ∂L/∂f̂ = g − Mᵀμ in place, where μ = (MMᵀ)⁻¹Mg, and writes ∂L/∂M = −(λpᵀ + μfᵀ) for the
    /// learned rows of M, as its factors: <paramref name="left"/> [rank, rows, learned] and <paramref name="right"/>
    /// [rank, rows, N]. The known rows of it go whole into <paramref name="byKnown"/> [rows, known, N].
    /// </summary>
    public void Adjoint(Span<double> gradients, Span<double> left, Span<double> right, Span<double> byKnown)
    {
        int rows = gradients.Length / _n;
        Span<double> mu = stackalloc double[_k];
        for (int row = 0; row < rows; row++)
        {
            Span<double> p = gradients.Row(row, _n);
            Span<double> f = _projected.Row(row, _n);
            Span<double> lambda = _multipliers.Row(row, _k);
            Project(row, p, mu);
            for (int i = 0; i < _known; i++)
            {
                Span<double> byRow = byKnown.Row(row * _known + i, _n);
                byRow.Clear();
                Spans.AddScaled(p, -lambda[_linear + i], byRow);
                Spans.AddScaled(f, -mu[_linear + i], byRow);
            }

            if (_learned == 1)
            {
                left[row] = -1;
                right.Row(row, _n).Clear();
                Spans.AddScaled(p, lambda[^1], right.Row(row, _n));
                Spans.AddScaled(f, mu[^1], right.Row(row, _n));
                continue;
            }

            for (int i = 0; i < _learned; i++)
            {
                left[row * _learned + i] = -lambda[_k - _learned + i];
                left[(rows + row) * _learned + i] = -mu[_k - _learned + i];
            }

            p.CopyTo(right.Row(row, _n));
            f.CopyTo(right.Row(rows + row, _n));
        }
    }

    /// <summary>MMᵀ = LLᵀ, with the reciprocals of L's diagonal stored in its place.</summary>
    private bool Factor(int row)
    {
        Span<double> m = _jacobians.Row(row, _k * _n);
        Span<double> l = _factors.Row(row, _k * _k);
        for (int i = 0; i < _k; i++)
        {
            for (int j = 0; j < i; j++)
            {
                l[i * _k + j] =
                    (Spans.Dot(m.Row(i, _n), m.Row(j, _n)) - Spans.Dot(l.Slice(i * _k, j), l.Slice(j * _k, j)))
                    * l[j * _k + j];
            }

            double diagonal = Spans.Dot(m.Row(i, _n), m.Row(i, _n));
            double pivot = diagonal - Spans.Dot(l.Slice(i * _k, i), l.Slice(i * _k, i));
            if (!(pivot > SingularPivot * diagonal))
            {
                return false;
            }

            l[i * _k + i] = 1 / Math.Sqrt(pivot);
        }

        return true;
    }

    private void Project(int row, Span<double> vector, Span<double> multipliers)
    {
        Span<double> m = _jacobians.Row(row, _k * _n);
        Span<double> l = _factors.Row(row, _k * _k);
        for (int i = 0; i < _k; i++)
        {
            multipliers[i] =
                (Spans.Dot(m.Row(i, _n), vector) - Spans.Dot(l.Slice(i * _k, i), multipliers)) * l[i * _k + i];
        }

        for (int i = _k - 1; i >= 0; i--)
        {
            for (int j = i + 1; j < _k; j++)
            {
                multipliers[i] -= l[j * _k + i] * multipliers[j];
            }

            multipliers[i] *= l[i * _k + i];
            Spans.AddScaled(m.Row(i, _n), -multipliers[i], vector);
        }
    }
}
