using System.Numerics;
using Finde.Core.Data;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Numerics;
using Finde.Core.Solvers;

namespace Finde.Core.Engines.Simd;

/// <summary>
/// Carries a batch across its intervals with one shared step control, and carries the gradient back through the same
/// Runge-Kutta stages. Step sizes count as constants, and the stage that only estimates the error has no gradient.
/// </summary>
internal sealed class SimdIntegrator<TV, T>(Tape<TV, T> tape, Solver solver, int dimension, int rows) : IStepper
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly Tableau _tableau = solver.Tableau;
    private readonly RungeKuttaStep _step = new(solver, dimension, rows);
    private readonly List<double> _accepted = new(solver.Substeps + solver.MaxSteps);
    private readonly double[] _starts = new double[rows * dimension];
    private readonly double[] _change = new double[rows * dimension];
    private readonly double[] _byRate = new double[rows * dimension];
    private readonly double[] _lengths = new double[rows];
    private readonly double[] _squares = new double[rows];
    private readonly double[][] _byStageState =
    [
        .. Enumerable.Range(0, solver.Tableau.Stages).Select(_ => new double[rows * dimension]),
    ];

    private Batch _batch = new(0, dimension);

    /// <summary>The attempted step, as a fraction of the interval.</summary>
    private double _fraction;

    private bool _isDefined;

    /// <summary>u(Δt) − u(0), [rows, N], after <see cref="Forward"/>.</summary>
    public double[] Increments { get; } = new double[rows * dimension];

    /// <inheritdoc cref="Tape{TV, T}.Evaluations"/>
    public long Evaluations => tape.Evaluations;

    /// <summary>Where the attempted step's first stage stands on the tape.</summary>
    private int FirstStage => _accepted.Count * _tableau.Stages;

    /// <summary>
    /// Fills <see cref="Increments"/>. It stops short if the field is undefined at the start of a step, or the budget
    /// runs out.
    /// </summary>
    public void Forward(Batch batch, ref StepControl control, CancellationToken cancellation)
    {
        _batch = batch;
        Array.Clear(Increments);
        _accepted.Clear();
        tape.Count = 0;
        StepLoop.Run(this, new Span<StepControl>(ref control), cancellation);
    }

    void IStepper.Attempt(ReadOnlySpan<int> problems, ReadOnlySpan<StepControl> controls)
    {
        _fraction = controls[0].Step;
        SetLengths(_batch, _fraction);
        Spans.Add(_batch.States, Increments, _starts);
        if (tape.Count == FirstStage)
        {
            tape.Evaluate(_starts, _step.StartRates(rows));
        }

        _isDefined = Spans.AllFinite(_step.StartRates(rows));
        if (_isDefined)
        {
            _step.Take(tape, _starts, _lengths, _change);
        }
    }

    double? IStepper.Error(int position) =>
        !_isDefined ? null
        : _tableau.IsAdaptive ? EstimateError()
        : 0;

    /// <summary>The evaluation that checked this step stays on the tape as the first stage of the next.</summary>
    void IStepper.Accept(int position)
    {
        _accepted.Add(_fraction);
        Spans.AddScaled(_change, 1, Increments);
        _step.EndRates(rows).CopyTo(_step.StartRates(rows));
    }

    void IStepper.Reject(int position) => tape.Count = FirstStage + 1;

    /// <summary>Consumes ∂L/∂(increments), adding the weights' gradient.</summary>
    public void Adjoint(Batch batch, Span<double> gradient)
    {
        int stages = _tableau.Stages;
        for (int step = _accepted.Count - 1; step >= 0; step--)
        {
            SetLengths(batch, _accepted[step]);
            for (int stage = stages - 1; stage >= 0; stage--)
            {
                // Rate k feeds the later stages' states and, through the last row, the increment.
                Array.Clear(_byRate);
                for (int row = stage; row < stages; row++)
                {
                    double weight = _tableau.Rows[row][stage];
                    Spans.AddScaledHalves(
                        row == stages - 1 ? gradient : _byStageState[row + 1],
                        weight,
                        _tableau.VelocityRows?[row][stage] ?? weight,
                        dimension,
                        _byRate
                    );
                }

                Spans.ScaleRows(_lengths, _byRate);
                Array.Clear(_byStageState[stage]);
                tape.Adjoint(step * stages + stage, _byRate, step == 0 && stage == 0 ? [] : _byStageState[stage]);
            }

            foreach (double[] byState in _byStageState)
            {
                Spans.AddScaled(byState, 1, gradient);
            }
        }
    }

    private double EstimateError()
    {
        _step.EstimateErrors(tape, _starts, _lengths, _change, _squares);
        double total = 0;
        foreach (double square in _squares)
        {
            total += square;
        }

        return Math.Sqrt(total / rows);
    }

    private void SetLengths(Batch batch, double fraction)
    {
        for (int row = 0; row < rows; row++)
        {
            _lengths[row] = fraction * batch.Intervals[row];
        }
    }
}
