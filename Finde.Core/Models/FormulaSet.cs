using Finde.Core.Formulas;
using Finde.Core.Numerics;

namespace Finde.Core.Models;

/// <summary>
/// Formulas in the data's units, as functions of states z of [rows, N] in the model's coordinates. A state's results
/// lie <c>stride</c> apart, and its Jacobian is [count, N].
/// </summary>
internal sealed class FormulaSet(Expression[] formulas, Scaling scaling)
{
    /// <summary>
    /// Across a step whose square is below this share of the state's, rounding is all that the correction would hold.
    /// </summary>
    public const double Negligible = 1e-16;

    private const int Block = CompiledFormulas.Block;

    private readonly int _n = scaling.Spread.Length;
    private readonly double[] _ends = new double[Block * formulas.Length];

    public int Count => formulas.Length;

    private CompiledFormulas ValueProgram => field ??= new(formulas, _n, byElements: 0);

    private CompiledFormulas GradientProgram => field ??= new(formulas, _n, _n);

    /// <summary>
    /// The gradient of each formula's rate along a direction of its own. The directions follow the state.
    /// </summary>
    private CompiledFormulas CurvatureProgram =>
        field ??= new([.. formulas.Select(RateAlongOwnDirection)], (1 + Count) * _n, _n);

    public void Values(ReadOnlySpan<double> z, Span<double> values, int stride)
    {
        for (int first = 0; first < z.Length / _n && Count > 0; first += Block)
        {
            BlockValues(z[(first * _n)..], [], 0, values[(first * stride)..], stride);
        }
    }

    /// <summary>
    /// At z, or, if <paramref name="steps"/> is not empty, Gonzalez's discrete gradient (1996): the gradient at the
    /// midpoint, corrected along the step δ so that V(z + δ) − V(z) is its product with δ.
    /// </summary>
    public void Jacobian(ReadOnlySpan<double> z, ReadOnlySpan<double> steps, Span<double> jacobians, int stride)
    {
        for (int first = 0; first < z.Length / _n && Count > 0; first += Block)
        {
            ReadOnlySpan<double> states = z[(first * _n)..];
            ReadOnlySpan<double> along = steps.IsEmpty ? [] : steps[(first * _n)..];
            Span<double> block = jacobians[(first * stride)..];
            int rows = Load(GradientProgram, states, along, 0.5);
            GradientProgram.Run(rows);
            for (int entry = 0; entry < Count * _n; entry++)
            {
                Span<double> slopes = GradientProgram[GradientProgram.Outputs[entry]][..rows];
                double spread = scaling.Spread[entry % _n];
                for (int row = 0; row < slopes.Length; row++)
                {
                    block[row * stride + entry] = slopes[row] * spread;
                }
            }

            if (!along.IsEmpty)
            {
                CorrectAlongSteps(states[..(rows * _n)], along, block, stride);
            }
        }
    }

    /// <summary>
    /// The adjoint of the Jacobian at z: adds Σₖ ∇²Vₖ·(∂L/∂Mₖ) to <paramref name="byState"/>, unless that is empty.
    /// </summary>
    public void JacobianAdjoint(ReadOnlySpan<double> z, ReadOnlySpan<double> byJacobian, Span<double> byState)
    {
        int entries = Count * _n;
        for (int first = 0; first < byState.Length / _n && Count > 0; first += Block)
        {
            CompiledFormulas program = CurvatureProgram;
            int rows = Load(program, z[(first * _n)..byState.Length], [], 0);
            for (int entry = 0; entry < entries; entry++)
            {
                Span<double> direction = program[_n + entry][..rows];
                double spread = scaling.Spread[entry % _n];
                for (int row = 0; row < direction.Length; row++)
                {
                    direction[row] = byJacobian[(first + row) * entries + entry] * spread;
                }
            }

            program.Run(rows);
            for (int entry = 0; entry < entries; entry++)
            {
                Span<double> slopes = program[program.Outputs[entry]][..rows];
                int element = entry % _n;
                double spread = scaling.Spread[element];
                for (int row = 0; row < slopes.Length; row++)
                {
                    byState[(first + row) * _n + element] += slopes[row] * spread;
                }
            }
        }
    }

    private Expression RateAlongOwnDirection(Expression formula, int index) =>
        formula.DirectionalDerivative((1 + index) * _n);

    private void CorrectAlongSteps(
        ReadOnlySpan<double> z,
        ReadOnlySpan<double> steps,
        Span<double> jacobians,
        int stride
    )
    {
        BlockValues(z, steps, 1, _ends, Count);
        ValueProgram.Run(Load(ValueProgram, z, [], 0));
        for (int row = 0; row < z.Length / _n; row++)
        {
            ReadOnlySpan<double> step = steps.Row(row, _n);
            double length =
                Spans.Dot(step, step) + Negligible * Spans.Dot(z.Row(row, _n), z.Row(row, _n)) + double.Epsilon;
            for (int k = 0; k < Count; k++)
            {
                Span<double> gradient = jacobians.Slice(row * stride + k * _n, _n);
                double missed =
                    _ends[row * Count + k] - ValueProgram[ValueProgram.Outputs[k]][row] - Spans.Dot(step, gradient);
                Spans.AddScaled(step, missed / length, gradient);
            }
        }
    }

    private void BlockValues(
        ReadOnlySpan<double> z,
        ReadOnlySpan<double> steps,
        double share,
        Span<double> values,
        int stride
    )
    {
        int rows = Load(ValueProgram, z, steps, share);
        ValueProgram.Run(rows);
        for (int k = 0; k < Count; k++)
        {
            for (int row = 0; row < rows; row++)
            {
                values[row * stride + k] = ValueProgram[ValueProgram.Outputs[k]][row];
            }
        }
    }

    /// <summary>Loads the first block of z + share·δ, in the data's units. Returns its number of rows.</summary>
    private int Load(CompiledFormulas program, ReadOnlySpan<double> z, ReadOnlySpan<double> steps, double share)
    {
        int rows = Math.Min(Block, z.Length / _n);
        for (int i = 0; i < _n; i++)
        {
            Span<double> input = program[i][..rows];
            (double centre, double spread) = (scaling.Centre[i], scaling.Spread[i]);
            for (int row = 0, at = i; row < input.Length; row++, at += _n)
            {
                input[row] = centre + spread * (steps.IsEmpty ? z[at] : z[at] + share * steps[at]);
            }
        }

        return rows;
    }
}
