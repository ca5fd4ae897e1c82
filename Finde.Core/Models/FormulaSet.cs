using Finde.Core.Formulas;
using Finde.Core.Numerics;

namespace Finde.Core.Models;

/// <summary>
/// Formulas in the data's units, as functions of one state z in the model's coordinates. Jacobians are [count, N].
/// </summary>
internal sealed class FormulaSet(Expression[] formulas, Scaling scaling)
{
    /// <summary>
    /// Across a step whose square is below this share of the state's, rounding is all that the correction would hold.
    /// </summary>
    public const double Negligible = 1e-16;

    private readonly int _n = scaling.Spread.Length;
    private readonly Expression[] _rates =
    [
        .. formulas.Select(formula => formula.DirectionalDerivative(scaling.Spread.Length)),
    ];

    /// <summary>A state in the data's units, and after it a direction for the rates.</summary>
    private readonly double[] _point = new double[2 * scaling.Spread.Length];
    private readonly double[] _slopes = new double[2 * scaling.Spread.Length];

    public int Count => formulas.Length;

    public void Values(ReadOnlySpan<double> z, Span<double> values)
    {
        Load(z, [], 0);
        for (int k = 0; k < Count; k++)
        {
            values[k] = formulas[k].Value(_point);
        }
    }

    /// <summary>
    /// At z, or, if <paramref name="step"/> is not empty, Gonzalez's discrete gradient (1996): the gradient at the
    /// midpoint, corrected along the step δ so that V(z + δ) − V(z) is its product with δ.
    /// </summary>
    public void Jacobian(ReadOnlySpan<double> z, ReadOnlySpan<double> step, Span<double> jacobian)
    {
        jacobian[..(Count * _n)].Clear();
        Load(z, step, 0.5);
        for (int k = 0; k < Count; k++)
        {
            AddGradient(formulas[k], jacobian.Row(k, _n));
        }

        for (int k = 0; k < Count && !step.IsEmpty; k++)
        {
            Load(z, step, 1);
            double end = formulas[k].Value(_point);
            Load(z, step, 0);
            double missed = end - formulas[k].Value(_point) - Spans.Dot(step, jacobian.Row(k, _n));
            Spans.AddScaled(
                step,
                missed / (Spans.Dot(step, step) + Negligible * Spans.Dot(z, z) + double.Epsilon),
                jacobian.Row(k, _n)
            );
        }
    }

    /// <summary>The adjoint of the Jacobian at z: adds Σₖ ∇²Vₖ·(∂L/∂Mₖ) to <paramref name="byState"/>.</summary>
    public void JacobianAdjoint(ReadOnlySpan<double> z, ReadOnlySpan<double> byJacobian, Span<double> byState)
    {
        Load(z, [], 0);
        for (int k = 0; k < Count; k++)
        {
            for (int i = 0; i < _n; i++)
            {
                _point[_n + i] = byJacobian[k * _n + i] * scaling.Spread[i];
            }

            AddGradient(_rates[k], byState);
        }
    }

    private void AddGradient(Expression formula, Span<double> gradient)
    {
        Array.Clear(_slopes);
        formula.AddGradient(_point, 1, _slopes);
        for (int i = 0; i < _n; i++)
        {
            gradient[i] += _slopes[i] * scaling.Spread[i];
        }
    }

    private void Load(ReadOnlySpan<double> z, ReadOnlySpan<double> step, double share)
    {
        for (int i = 0; i < _n; i++)
        {
            _point[i] = scaling.Centre[i] + scaling.Spread[i] * (step.IsEmpty ? z[i] : z[i] + share * step[i]);
        }
    }
}
