using System.Numerics;
using Finde.Core.Data;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Models;
using Finde.Core.Solvers;

namespace Finde.Core.Engines.Simd;

/// <summary>
/// The CPU engine: vector kernels and hand-derived adjoints, with no allocation per iteration. It trains all but NPM.
/// </summary>
internal sealed class SimdEngine<TV, T> : SimdModel<TV, T>, IEngine
    where TV : unmanaged, ILanes<TV, T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private readonly BatchSampler _sampler;
    private readonly SimdLoss<TV, T> _loss;
    private readonly DraftLoss? _draft;
    private readonly SimdLoss<TV, T>? _draftLoss;
    private readonly Network<TV, T>[] _networks;
    private readonly ISimdOptimizer<T> _optimizer;
    private readonly Matrix<T> _gradient;
    private BatchOutcome _outcome;

    public SimdEngine(EngineSetup setup)
        : base(setup.Shape, setup.Scaling, setup.Batch)
    {
        _sampler = setup.Sampler;
        _draft = setup.Draft;
        try
        {
            _gradient = Arena.Matrix(1, Shape.Parameters);
            _optimizer =
                setup.Optimizer == Optimizer.Soap
                    ? new SimdSoap<TV, T>(Shape, Arena)
                    : new SimdAdam<TV, T>(Shape.Parameters, Arena);
            _networks = Field.Invariants.Network is { } learned ? [Field.Base.Network, learned] : [Field.Base.Network];
            SimdInvariants<TV, T>.Pass? stepProjection = Shape.Variant.StepCorrection(
                discreteProjection: () => BetweenPoints,
                neuralProjection: () => throw new NotSupportedException("The simd engine has no adjoint for NPM.")
            );
            _loss = new(Field.Invariants, NewIntegrator(Scratch, setup.Solver, setup.TapeBytes), stepProjection);
            _draftLoss = _draft is null ? null : NewDraftLoss(_draft, setup.TapeBytes);
        }
        catch (OutOfMemoryException)
        {
            Arena.Dispose();
            throw;
        }
    }

    public int MaxPendingOutcomes => 1;

    public EngineWork Work =>
        new(
            _networks.Sum(network => network.Layers.Sum(layer => layer.Operations)),
            _loss.Evaluations + (_draftLoss?.Evaluations ?? 0)
        );

    public double[] Gradient => ToDoubles(_gradient);

    public double[] OptimizerState
    {
        get => [.. _optimizer.State.SelectMany(ToDoubles)];
        set
        {
            int at = 0;
            foreach (Matrix<T> part in _optimizer.State)
            {
                part.Load<T, double>(value.AsSpan(at));
                at += part.Rows * part.Columns;
            }

            _optimizer.Restored();
        }
    }

    public void ComputeGradient(int iteration, ref StepControl control, CancellationToken cancellation = default) =>
        Differentiate(_loss, _sampler.Draw(iteration), ref control, cancellation);

    public void ComputeDraftGradient(int iteration, CancellationToken cancellation = default)
    {
        var control = new StepControl(_draft!.Solver);
        Batch batch = _draft.FitsRates ? _sampler.DrawRates(iteration) : _sampler.Draw(iteration);
        Differentiate(_draftLoss!, batch, ref control, cancellation);
    }

    public ReadOnlySpan<BatchOutcome> TakeOutcomes() => new(ref _outcome);

    public void Update(in OptimizerStep step)
    {
        _optimizer.Update(step, _gradient, Weights);
        Field.Load(Weights[0]);
    }

    private SimdIntegrator<TV, T> NewIntegrator(SimdField<TV, T>.Evaluation spare, Solver solver, long tapeBytes)
    {
        var tape = new Tape<TV, T>(Field, spare, Arena, Capacity * Shape.Dimension, tapeBytes);
        return new(tape, solver, Shape.Dimension, Capacity);
    }

    private SimdLoss<TV, T> NewDraftLoss(DraftLoss draft, long tapeBytes)
    {
        SimdIntegrator<TV, T> integrator = NewIntegrator(Scratch with { Projection = null }, draft.Solver, tapeBytes);
        SimdInvariants<TV, T>.Pass? projection =
            Shape.K == 0 ? null
            : draft.FitsRates ? AtPoint
            : BetweenPoints;
        return new(Field.Invariants, integrator, projection, draft);
    }

    private void Differentiate(
        SimdLoss<TV, T> loss,
        Batch batch,
        ref StepControl control,
        CancellationToken cancellation
    )
    {
        _outcome = loss.Differentiate(batch, ref control, cancellation);
        if (_outcome.Breakdown is null)
        {
            Field.TakeGradient(_gradient[0]);
        }
    }
}
