using System.Numerics;
using System.Runtime.CompilerServices;
using Finde.Core.Data;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Numerics;
using Finde.Core.Solvers;

namespace Finde.Core.Engines.Simd;

/// <summary>A batch's loss, whose gradient it adds up in the field's networks.</summary>
/// <param name="stepProjection">
/// Where the projection of the integrated step keeps what its adjoint needs. Null if the step is not projected.
/// </param>
/// <param name="draft">Null for the paper's loss.</param>
internal sealed class SimdLoss<TV, T>(
    SimdInvariants<TV, T> invariants,
    SimdIntegrator<TV, T> integrator,
    SimdInvariants<TV, T>.Pass? stepProjection,
    DraftLoss? draft = null
)
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    /// <summary>
    /// A draft's steps before their projection, and then the gradient of the term that measures them.
    /// </summary>
    private readonly double[]? _unprojected =
        draft is not null && stepProjection is not null ? new double[integrator.Increments.Length] : null;

    public long Evaluations => integrator.Evaluations;

    /// <summary>There is a gradient only if the loss is finite.</summary>
    public BatchOutcome Differentiate(Batch batch, ref StepControl control, CancellationToken cancellation)
    {
        invariants.MetSingular = false;
        double[] steps = integrator.Increments;
        integrator.Forward(batch, ref control, cancellation);
        if (!control.Arrived)
        {
            return BatchOutcome.Of(double.NaN, invariants.MetSingular, control.OutOfBudget);
        }

        double loss = 0;
        double share = 1;
        if (_unprojected is not null)
        {
            steps.CopyTo(_unprojected, 0);
            loss = MeanSquaredError(batch, DraftLoss.BaseShare, _unprojected);
            share -= DraftLoss.BaseShare;
        }

        if (stepProjection is not null)
        {
            invariants.Project(
                stepProjection,
                batch.States,
                draft is { FitsRates: true } ? [] : batch.Increments,
                steps
            );
        }

        loss += MeanSquaredError(batch, share, steps);
        if (double.IsFinite(loss))
        {
            Adjoint(batch, steps);
        }

        return BatchOutcome.Of(loss, invariants.MetSingular, outOfBudget: false);
    }

    /// <summary>Returns a share of it, and replaces the predicted steps with that share's gradient by them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double MeanSquaredError(Batch batch, double share, Span<double> steps)
    {
        int n = steps.Length / batch.Rows;
        double total = 0;
        for (int row = 0; row < batch.Rows; row++)
        {
            double perTime = 1 / batch.Intervals[row];
            double weight = 2 * share * perTime / steps.Length;
            Span<double> step = steps.Row(row, n);
            ReadOnlySpan<double> truth = batch.Increments.Row(row, n);
            for (int i = 0; i < step.Length; i++)
            {
                double error = (step[i] - truth[i]) * perTime;
                total += error * error;
                step[i] = weight * error;
            }
        }

        return share * total / steps.Length;
    }

    private void Adjoint(Batch batch, Span<double> byStep)
    {
        if (stepProjection is not null)
        {
            invariants.ProjectionAdjoint(stepProjection, byStep, []);
        }

        if (_unprojected is not null)
        {
            Spans.AddScaled(_unprojected, 1, byStep);
        }

        integrator.Adjoint(batch, byStep);
    }
}
