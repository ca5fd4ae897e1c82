using Finde.Core.Numerics;

namespace Finde.Core.Models;

/// <summary>
/// The modified neural projection method (after Yang et al., 2020; appendix D.5). From the base model's prediction x,
/// each round takes x ← x − C∇C/(‖∇C‖² + <see cref="Softening"/>) for one C = Vₖ(x) − Vₖ(u) after another.
/// </summary>
internal sealed class NeuralProjection(IModel model) : IStepCorrection
{
    public const int Rounds = 5;
    public const double Softening = 1e-7;

    private readonly int _n = model.Shape.Dimension;
    private readonly int _k = model.Shape.K;
    private readonly double[] _targets = new double[model.Capacity * model.Shape.K];
    private readonly double[] _values = new double[model.Capacity * model.Shape.K];
    private readonly double[] _ends = new double[model.Capacity * model.Shape.Dimension];
    private readonly double[] _jacobians = new double[model.Capacity * model.Shape.K * model.Shape.Dimension];

    /// <summary>Corrects the base model's steps, [rows, N], in place.</summary>
    public void Correct(ReadOnlySpan<double> states, Span<double> increments)
    {
        int rows = states.Length / _n;
        Span<double> ends = _ends.AsSpan(0, states.Length);
        model.Invariants(states, _targets.AsSpan(0, rows * _k));
        for (int turn = 0; turn < Rounds * _k; turn++)
        {
            Spans.Add(states, increments, ends);
            model.Invariants(ends, _values.AsSpan(0, rows * _k));
            model.Jacobian(ends, _jacobians.AsSpan(0, rows * _k * _n));
            for (int row = 0, at = turn % _k; row < rows; row++, at += _k)
            {
                Span<double> gradient = _jacobians.Row(at, _n);
                Spans.AddScaled(
                    gradient,
                    (_targets[at] - _values[at]) / (Spans.Dot(gradient, gradient) + Softening),
                    increments.Row(row, _n)
                );
            }
        }
    }
}
