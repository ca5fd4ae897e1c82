using Finde.Core.Models;
using Finde.Core.Solvers;

namespace Finde.Core.Engines;

internal enum Precision
{
    F32,
    F64,
}

/// <summary>
/// Trains and evaluates one model, on one thread. The networks and the optimiser compute in the chosen precision; the
/// small arithmetic on states (Runge-Kutta sums, the projection, the loss) is always float64. State goes in and out as
/// plain vectors in one layout, so the engines start from the same weights and read each other's checkpoints.
/// </summary>
internal interface IEngine : IWeightedModel
{
    /// <summary>In the order that <see cref="Optimizer"/> gives.</summary>
    double[] OptimizerState { get; set; }

    /// <summary>Of the last loss, until <see cref="Update"/> consumes it.</summary>
    double[] Gradient { get; }

    EngineWork Work { get; }

    /// <summary>
    /// The most outcomes that may wait to be taken. Taking them makes the host wait for the device, so a GPU's are left
    /// to gather.
    /// </summary>
    int MaxPendingOutcomes { get; }

    /// <summary>
    /// Computes an iteration's loss, the mean over pairs and elements of ((predicted − true increment)/Δt)², and its
    /// gradient.
    /// </summary>
    void ComputeGradient(int iteration, ref StepControl control, CancellationToken cancellation = default);

    /// <summary>The same for the <see cref="EngineSetup.Draft"/>, which must have been given.</summary>
    void ComputeDraftGradient(int iteration, CancellationToken cancellation = default);

    /// <summary>What came of each gradient's computation since the last call, in order.</summary>
    ReadOnlySpan<BatchOutcome> TakeOutcomes();

    void Update(in OptimizerStep step);
}

/// <param name="TapeBytes">
/// The memory to keep stages in for the backward pass. Stages beyond it are computed twice.
/// </param>
internal sealed record EngineSetup(
    ModelShape Shape,
    BatchSampler Sampler,
    Solver Solver,
    Precision Precision,
    Optimizer Optimizer,
    long TapeBytes = 1L << 30
)
{
    public DraftLoss? Draft { get; init; }

    public Scaling Scaling => Sampler.Scaling;

    public int Batch => Sampler.Rows;
}

/// <summary>Running totals for benchmarks. An engine leaves at zero what it does not count.</summary>
/// <param name="Arithmetic">Floating-point operations in the layers' products.</param>
/// <param name="Evaluations">Evaluations of the field in training.</param>
/// <param name="Operations">Tensors that the host asked for, views included. Autograd's own are not counted.</param>
/// <param name="Synchronizations">Times that the host waited for a value from the device.</param>
internal readonly record struct EngineWork(
    long Arithmetic,
    long Evaluations,
    long Operations = 0,
    long Synchronizations = 0
)
{
    public static EngineWork operator +(EngineWork x, EngineWork y) =>
        new(
            x.Arithmetic + y.Arithmetic,
            x.Evaluations + y.Evaluations,
            x.Operations + y.Operations,
            x.Synchronizations + y.Synchronizations
        );

    public EngineWork Since(EngineWork earlier) =>
        new(
            Arithmetic - earlier.Arithmetic,
            Evaluations - earlier.Evaluations,
            Operations - earlier.Operations,
            Synchronizations - earlier.Synchronizations
        );
}
