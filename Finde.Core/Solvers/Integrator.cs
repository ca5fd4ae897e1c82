using Finde.Core.Numerics;

namespace Finde.Core.Solvers;

/// <summary>
/// Carries up to <c>capacity</c> states across one sampling interval each, without gradients. Every row has its own
/// step control, so a row's result does not depend on its neighbours, and one that breaks down leaves them whole.
/// </summary>
internal sealed class Integrator(IVectorField field, Solver solver, int dimension, int capacity) : IStepper
{
    private readonly RungeKuttaStep _step = new(solver, dimension, capacity);

    // By row.
    private readonly double[] _states = new double[capacity * dimension];
    private readonly double[] _intervals = new double[capacity];
    private readonly double[] _increments = new double[capacity * dimension];

    // By position in the last attempt.
    private readonly int[] _rows = new int[capacity];
    private readonly double[] _starts = new double[capacity * dimension];
    private readonly double[] _changes = new double[capacity * dimension];
    private readonly double[] _lengths = new double[capacity];
    private readonly double[] _squaredErrors = new double[capacity];

    private bool _hasStartRates;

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
        states.CopyTo(_states);
        intervals.CopyTo(_intervals);
        _increments.AsSpan(0, states.Length).Clear();
        _hasStartRates = false;

        StepLoop.Run(this, controls[..intervals.Length]);

        _increments.AsSpan(0, states.Length).CopyTo(increments);
        for (int row = 0; row < intervals.Length; row++)
        {
            if (!controls[row].Arrived)
            {
                increments.Row(row, dimension).Fill(double.NaN);
            }
        }
    }

    void IStepper.Attempt(ReadOnlySpan<int> problems, ReadOnlySpan<StepControl> controls)
    {
        int count = problems.Length;
        Span<double> starts = _starts.AsSpan(0, count * dimension);
        Span<double> changes = _changes.AsSpan(0, count * dimension);
        Span<double> lengths = _lengths.AsSpan(0, count);
        problems.CopyTo(_rows);
        for (int position = 0; position < count; position++)
        {
            int row = problems[position];
            Spans.Add(_states.Row(row, dimension), _increments.Row(row, dimension), starts.Row(position, dimension));
            lengths[position] = controls[row].Step * _intervals[row];
        }

        if (!_hasStartRates)
        {
            field.Evaluate(starts, _step.StartRates(count));
        }

        _step.Take(field, starts, lengths, changes);
        if (solver.Tableau.IsAdaptive)
        {
            // The error estimate evaluates the field at the step's end, which is the next step's start.
            _step.EstimateErrors(field, starts, lengths, changes, _squaredErrors);
            _hasStartRates = true;
        }
    }

    double? IStepper.Error(int position) =>
        Spans.AllFinite(StartRate(position)) ? Math.Sqrt(_squaredErrors[position]) : null;

    void IStepper.Accept(int position)
    {
        Spans.AddScaled(_changes.Row(position, dimension), 1, _increments.Row(_rows[position], dimension));
        _step.EndRates(capacity).Row(position, dimension).CopyTo(StartRate(position));
    }

    void IStepper.Reject(int position) { }

    void IStepper.Keep(int position, int next) => StartRate(position).CopyTo(StartRate(next));

    private Span<double> StartRate(int position) => _step.StartRates(capacity).Row(position, dimension);
}
