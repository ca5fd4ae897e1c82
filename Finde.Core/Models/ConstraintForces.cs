using Finde.Core.Numerics;
using MathNet.Numerics.LinearAlgebra.Double;

namespace Finde.Core.Models;

/// <summary>
/// Turns a free Hamiltonian field f into a CHNN's, [I − JD(DᵀJD)⁻¹Dᵀ]f with D = ∂Ψ/∂z. The state holds velocities
/// rather than momenta, so J takes (a, b) to (w∘b, −w∘a), where w is each coordinate's inverse mass in the model's
/// coordinates.
/// </summary>
internal sealed class ConstraintForces(ModelShape shape, Scaling scaling)
{
    private readonly int _n = shape.Dimension;
    private readonly int _half = shape.Dimension / 2;
    private readonly FormulaSet _constraints = new(shape.ConstraintsAndRates, scaling);
    private readonly double[] _gradients = new double[2 * shape.Constraints.Length * shape.Dimension];
    private readonly double[] _turned = new double[2 * shape.Constraints.Length * shape.Dimension];

    /// <summary>For rows of [rows, N], in place.</summary>
    public void Apply(ReadOnlySpan<double> states, ReadOnlySpan<double> inverseMasses, Span<double> rates)
    {
        int count = _constraints.Count;
        for (int row = 0; row < states.Length / _n; row++)
        {
            _constraints.Jacobian(states.Row(row, _n), [], _gradients);
            var violation = new DenseVector(count);
            for (int k = 0; k < count; k++)
            {
                violation[k] = Spans.Dot(_gradients.Row(k, _n), rates.Row(row, _n));
                for (int i = 0, at = k * _n; i < _half; i++, at++)
                {
                    double w = inverseMasses[i] * scaling.RateScale[_half + i];
                    _turned[at] = w * _gradients[at + _half];
                    _turned[at + _half] = -w * _gradients[at];
                }
            }

            var multipliers = DenseMatrix
                .Create(count, count, (i, j) => Spans.Dot(_gradients.Row(i, _n), _turned.Row(j, _n)))
                .LU()
                .Solve(violation);
            for (int k = 0; k < count; k++)
            {
                Spans.AddScaled(_turned.Row(k, _n), -multipliers[k], rates.Row(row, _n));
            }
        }
    }
}
