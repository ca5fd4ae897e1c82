using Finde.Core.Numerics;

namespace Finde.Core.Solvers;

/// <summary>
/// One Runge-Kutta step for up to <c>capacity</c> states, each with its own step length. It works on the increment
/// δ = u′ − u, which is far smaller than u and would lose digits if the two were added. All spans are [rows, N],
/// except the lengths, [rows].
/// </summary>
internal sealed class RungeKuttaStep(Solver solver, int dimension, int capacity)
{
    private readonly Tableau _tableau = solver.Tableau;
    private readonly double[][] _rates =
    [
        .. Enumerable.Range(0, solver.Tableau.Stages + 1).Select(_ => new double[capacity * dimension]),
    ];
    private readonly double[] _sum = new double[capacity * dimension];

    /// <summary>
    /// f at the start. The caller fills it, since it survives a rejected step and is an accepted step's
    /// <see cref="EndRates"/>.
    /// </summary>
    public Span<double> StartRates(int rows) => _rates[0].AsSpan(0, rows * dimension);

    /// <summary>f at the end, after <see cref="EstimateErrors"/>.</summary>
    public Span<double> EndRates(int rows) => _rates[^1].AsSpan(0, rows * dimension);

    public void Take(
        IVectorField field,
        ReadOnlySpan<double> starts,
        ReadOnlySpan<double> lengths,
        Span<double> increments
    )
    {
        for (int stage = 1; stage < _tableau.Stages; stage++)
        {
            Combine(_tableau.Rows[stage - 1], _tableau.VelocityRows?[stage - 1], lengths, increments);
            EvaluateAt(field, starts, increments, _rates[stage]);
        }

        Combine(_tableau.Rows[^1], _tableau.VelocityRows?[^1], lengths, increments);
    }

    /// <summary>
    /// For each row, (‖error‖ / (atol + rtol·max(‖u‖, ‖δ‖)))² in the step just taken, in root-mean-square norms.
    /// Element by element, the few in a batch that happen to be crossing zero would be held to atol and set the step
    /// for all.
    /// </summary>
    public void EstimateErrors(
        IVectorField field,
        ReadOnlySpan<double> starts,
        ReadOnlySpan<double> lengths,
        ReadOnlySpan<double> increments,
        Span<double> squares
    )
    {
        EvaluateAt(field, starts, increments, _rates[^1]);
        Combine(_tableau.ErrorWeights!, null, lengths, _sum.AsSpan(0, starts.Length));
        double perElement = 1 / Math.Sqrt(dimension);
        for (int row = 0; row < lengths.Length; row++)
        {
            double size = Math.Max(Spans.Norm(starts.Row(row, dimension)), Spans.Norm(increments.Row(row, dimension)));
            double ratio =
                perElement * Spans.Norm(_sum.Row(row, dimension)) / (solver.Atol + solver.Rtol * perElement * size);
            squares[row] = ratio * ratio;
        }
    }

    private void EvaluateAt(
        IVectorField field,
        ReadOnlySpan<double> starts,
        ReadOnlySpan<double> increments,
        double[] rates
    )
    {
        Span<double> states = _sum.AsSpan(0, starts.Length);
        Spans.Add(starts, increments, states);
        field.Evaluate(states, rates.AsSpan(0, starts.Length));
    }

    private void Combine(
        double[] weights,
        double[]? velocityWeights,
        ReadOnlySpan<double> lengths,
        Span<double> destination
    )
    {
        destination.Clear();
        for (int stage = 0; stage < weights.Length; stage++)
        {
            Spans.AddScaledHalves(
                _rates[stage],
                weights[stage],
                (velocityWeights ?? weights)[stage],
                dimension,
                destination
            );
        }

        Spans.ScaleRows(lengths, destination);
    }
}
