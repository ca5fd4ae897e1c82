using Finde.Core.Numerics;

namespace Finde.Core.Solvers;

/// <summary>
/// Carries up to <c>capacity</c> states across one sampling interval each, without gradients. Every row has its own
/// step control, so a row's result does not depend on its neighbours, and one that breaks down leaves them whole.
/// </summary>
internal sealed class Integrator(IVectorField field, Solver solver, int dimension, int capacity)
{
    private readonly RungeKuttaStep _step = new(solver, dimension, capacity);
    private readonly int[] _open = new int[capacity];
    private readonly double[] _starts = new double[capacity * dimension];
    private readonly double[] _changes = new double[capacity * dimension];
    private readonly double[] _lengths = new double[capacity];
    private readonly double[] _squares = new double[capacity];

    /// <summary>
    /// Writes u(Δt) − u(0) for each row of <paramref name="states"/>, or NaN where the field is undefined or the
    /// step budget runs out. <paramref name="controls"/> carry the step sizes from call to call.
    /// </summary>
    public void Advance(
        ReadOnlySpan<double> states,
        ReadOnlySpan<double> intervals,
        Span<StepControl> controls,
        Span<double> increments
    )
    {
        int count = intervals.Length;
        for (int row = 0; row < count; row++)
        {
            _open[row] = row;
            controls[row].BeginInterval();
        }

        increments.Clear();
        for (bool first = true; count > 0; first = false)
        {
            Span<double> starts = _starts.AsSpan(0, count * dimension);
            Span<double> changes = _changes.AsSpan(0, count * dimension);
            Span<double> lengths = _lengths.AsSpan(0, count);
            for (int i = 0; i < count; i++)
            {
                int row = _open[i];
                Spans.Add(states.Row(row, dimension), increments.Row(row, dimension), starts.Row(i, dimension));
                lengths[i] = controls[row].Step * intervals[row];
            }

            if (first || !solver.Tableau.IsAdaptive)
            {
                field.Evaluate(starts, _step.StartRates(count));
            }

            _step.Take(field, starts, lengths, changes);
            if (solver.Tableau.IsAdaptive)
            {
                _step.EstimateErrors(field, starts, lengths, changes, _squares);
            }

            count = Settle(count, controls, increments);
        }
    }

    /// <summary>Applies each row's verdict, moves the rows that are still under way to the front, and counts them.</summary>
    private int Settle(int count, Span<StepControl> controls, Span<double> increments)
    {
        Span<double> startRates = _step.StartRates(count);
        Span<double> endRates = _step.EndRates(count);
        int kept = 0;
        for (int i = 0; i < count; i++)
        {
            int row = _open[i];
            bool accepted = controls[row].AdaptStepSize(Math.Sqrt(_squares[i]));
            if (accepted)
            {
                Spans.AddScaled(_changes.Row(i, dimension), 1, increments.Row(row, dimension));
            }

            if (controls[row].OutOfBudget || !Spans.AllFinite(startRates.Row(i, dimension)))
            {
                increments.Row(row, dimension).Fill(double.NaN);
            }
            else if (!controls[row].Arrived)
            {
                (accepted ? endRates : startRates).Row(i, dimension).CopyTo(startRates.Row(kept, dimension));
                _open[kept++] = row;
            }
        }

        return kept;
    }
}
