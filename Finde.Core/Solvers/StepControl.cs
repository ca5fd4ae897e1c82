namespace Finde.Core.Solvers;

/// <summary>
/// Chooses the steps across sampling intervals. Sizes are fractions of the interval, so pairs with different Δt
/// share one control. The size carries over to the next interval, and the steps land exactly on its end.
/// </summary>
internal struct StepControl(Solver solver, double size = 1)
{
    private double _remaining;
    private int _attempts;

    /// <summary>The largest step that is expected to meet the tolerance. It is all that a checkpoint needs.</summary>
    public double Size { get; private set; } = Math.Min(size, 1.0 / solver.Substeps);

    public readonly bool Arrived => _remaining == 0;

    public readonly bool OutOfBudget => !Arrived && _attempts >= solver.Substeps + solver.MaxSteps;

    /// <summary>The step to try now: what remains, in the fewest equal parts that <see cref="Size"/> allows.</summary>
    public readonly double Step => _remaining / Math.Max(1, Math.Ceiling(_remaining / Size - 1e-9));

    public readonly bool IsLastStep => Step == _remaining;

    public void BeginInterval() => (_remaining, _attempts) = (1, 0);

    /// <summary>Accepts or rejects <see cref="Step"/>, given its error as a multiple of the tolerance (0 for a fixed method).</summary>
    public bool AdaptStepSize(double error)
    {
        double step = Step;
        double factor = double.IsFinite(error)
            ? Math.Clamp(0.9 * Math.Pow(error, -1.0 / solver.Tableau.Order), 0.2, 10)
            : 0.2;
        bool accepted = error <= 1;
        _attempts++;
        if (accepted)
        {
            // A step that passed is never shrunk: with equal parts, 0.95 of the interval would mean two steps for one.
            factor = Math.Max(1, factor);
            _remaining -= step;
        }

        Size = Math.Min(step * factor, 1.0 / solver.Substeps);
        return accepted;
    }
}
