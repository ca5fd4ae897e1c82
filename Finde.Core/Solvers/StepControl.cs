namespace Finde.Core.Solvers;

/// <summary>
/// Chooses the steps across sampling intervals. Sizes are fractions of the interval, so pairs with different Δt
/// share one control. The size carries over to the next interval, and the steps land exactly on its end.
/// </summary>
internal struct StepControl(Solver solver, double size = 1)
{
    /// <summary>
    /// Aims below the tolerance, so that the next step is seldom rejected (Hairer, Nørsett and Wanner, section II.4).
    /// </summary>
    private const double Safety = 0.9;

    /// <summary>
    /// The bounds on a step's change, as in torchdiffeq. They keep one odd error estimate from ruling the size.
    /// </summary>
    private const double MinFactor = 0.2;
    private const double MaxFactor = 10;

    /// <summary>Keeps rounding from adding a step where the size divides what remains.</summary>
    private const double RoundingSlack = 1e-9;

    private double _remaining;
    private int _attempts;

    /// <summary>The largest step that is expected to meet the tolerance. It is all that a checkpoint needs.</summary>
    public double Size { get; private set; } = Math.Min(size, 1.0 / solver.Substeps);

    public readonly bool Arrived => _remaining == 0;

    public readonly bool OutOfBudget => !Arrived && _attempts >= solver.Substeps + solver.MaxSteps;

    /// <summary>The step to try now: what remains, in the fewest equal parts that <see cref="Size"/> allows.</summary>
    public readonly double Step => _remaining / Math.Max(1, Math.Ceiling(_remaining / Size - RoundingSlack));

    public readonly bool IsLastStep => Step == _remaining;

    public void BeginInterval() => (_remaining, _attempts) = (1, 0);

    /// <summary>
    /// Accepts or rejects <see cref="Step"/>, given its error as a multiple of the tolerance (0 for a fixed method).
    /// </summary>
    public bool AdaptStepSize(double error)
    {
        double step = Step;
        double ideal = error == 0 ? MaxFactor : Safety * Math.Pow(error, -1.0 / solver.Tableau.Order);
        double factor = double.IsFinite(error) ? Math.Clamp(ideal, MinFactor, MaxFactor) : MinFactor;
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
