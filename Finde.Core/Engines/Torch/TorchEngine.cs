using Finde.Core.Models;
using Finde.Core.Solvers;
using TorchSharp;
using static TorchSharp.torch;

namespace Finde.Core.Engines.Torch;

/// <summary>
/// The reference engine and the GPU path: the equations on tensors, with autograd for the gradient. Grad mode and
/// dispose scopes belong to a thread, so an engine stays on the thread that made it.
/// </summary>
internal sealed class TorchEngine : IEngine
{
    private readonly Device _device;
    private readonly DisposeScope _lifetime;
    private readonly HostMemory _hostMemory = new();
    private readonly Tensor _parameters;
    private readonly Tensor _gradient;
    private readonly Tensor[] _leaves;
    private readonly TorchField _field;
    private readonly TorchIntegrator _integrator;
    private readonly DraftLoss? _draft;
    private readonly TorchIntegrator? _draftIntegrator;
    private readonly TorchOptimizer _optimizer;
    private readonly DevicePairs _pairs;

    private readonly StepCorrection? _correction;

    /// <summary>[Backlog, 2]: each waiting iteration's loss, and whether it met a singular projection.</summary>
    private readonly Tensor _outcomes;
    private readonly List<bool> _outOfBudget = [];
    private long _synchronizations;

    /// <param name="device">"cpu" or "cuda:N".</param>
    public TorchEngine(EngineSetup setup, string device)
    {
        Shape = setup.Shape;
        Capacity = setup.Batch;
        _draft = setup.Draft;
        _device = torch.device(device);
        _lifetime = NewDisposeScope();
        try
        {
            _hostMemory.Claim(_device.type == DeviceType.CPU ? TorchMemory.PeakBytes(setup) : 0);
            _parameters = zeros(
                Shape.Parameters,
                setup.Precision == Precision.F32 ? ScalarType.Float32 : ScalarType.Float64,
                _device
            );
            _gradient = zeros_like(_parameters);
            _outcomes = zeros([MaxPendingOutcomes, 2], ScalarType.Float64, _device);
            _pairs = new DevicePairs(setup.Sampler, _device, withRates: _draft is { FitsRates: true });
            _field = new TorchField(Shape, setup.Scaling, _parameters);
            _integrator = new TorchIntegrator(_field.Evaluate, setup, Read);
            _draftIntegrator = _draft is null
                ? null
                : new(_field.EvaluateBase, setup with { Solver = _draft.Solver }, Read);
            _correction = Shape.Variant.StepCorrection<StepCorrection>(
                discreteProjection: () => (u, target, step) => _field.Project(_field.Jacobian(u, target), step),
                neuralProjection: () => (u, _, step) => _field.Correct(u, step)
            );
            _optimizer = new TorchOptimizer(setup.Optimizer, Shape, _parameters);

            // Autograd adds into a gradient that exists, so these views gather the whole of it in one vector.
            _leaves = [.. _field.Leaves];
            foreach (
                (Tensor leaf, Tensor part) in _leaves.Zip(_gradient.split([.. _leaves.Select(leaf => leaf.numel())]))
            )
            {
                leaf.grad = part.view(leaf.shape).detach();
            }
        }
        catch
        {
            Dispose();
            throw;
        }
    }

    /// <summary>
    /// Training knows the true increment, <paramref name="target"/>, so no correction has to be solved for.
    /// </summary>
    private delegate Tensor StepCorrection(Tensor u, Tensor target, Tensor step);

    public ModelShape Shape { get; }

    public int Capacity { get; }

    public int MaxPendingOutcomes => 64;

    public double Epsilon => Math.ScaleB(1, _parameters.dtype == ScalarType.Float32 ? -23 : -52);

    public EngineWork Work =>
        new(
            0,
            _integrator.Evaluations + (_draftIntegrator?.Evaluations ?? 0),
            DisposeScopeManager.Statistics.TensorStatistics.CreatedInScopeCount,
            _synchronizations + _pairs.Transfers
        );

    public double[] Parameters
    {
        get => Read(_parameters);
        set => Write(value, _parameters);
    }

    public double[] Gradient => Read(_gradient);

    public double[] OptimizerState
    {
        get => [.. _optimizer.State.SelectMany(Read)];
        set => Write(value, _optimizer.State);
    }

    public void ComputeGradient(int iteration, ref StepControl control, CancellationToken cancellation = default)
    {
        using var scope = NewDisposeScope();
        (Tensor u, Tensor target, Tensor dt) = _pairs.Draw(iteration);
        Tensor Loss(Tensor baseStep) =>
            MeanSquaredError(_correction?.Invoke(u, target, baseStep) ?? baseStep, target, dt);

        Differentiate(_integrator, u, dt, Loss, ref control, cancellation);
    }

    public void ComputeDraftGradient(int iteration, CancellationToken cancellation = default)
    {
        using var scope = NewDisposeScope();
        var control = new StepControl(_draft!.Solver);
        (Tensor u, Tensor target, Tensor dt) = _draft.FitsRates ? _pairs.DrawRates(iteration) : _pairs.Draw(iteration);
        Tensor Loss(Tensor baseStep)
        {
            Tensor unprojected = MeanSquaredError(baseStep, target, dt);
            if (Shape.K == 0)
            {
                return unprojected;
            }

            Tensor step = _field.Project(_field.Jacobian(u, _draft.FitsRates ? null : target), baseStep);
            return unprojected
                .Times(DraftLoss.BaseShare)
                .Plus(1 - DraftLoss.BaseShare, MeanSquaredError(step, target, dt));
        }

        Differentiate(_draftIntegrator!, u, dt, Loss, ref control, cancellation);
    }

    public ReadOnlySpan<BatchOutcome> TakeOutcomes()
    {
        BatchOutcome[] outcomes =
        [
            .. Read(_outcomes)
                .Chunk(2)
                .Zip(_outOfBudget, (row, outOfBudget) => BatchOutcome.Of(row[0], row[1] != 0, outOfBudget)),
        ];
        _outOfBudget.Clear();
        return outcomes;
    }

    public void Update(in OptimizerStep step)
    {
        using var scope = NewDisposeScope();
        _parameters.Add(_optimizer.Step(step, _gradient));
    }

    public void BaseField(ReadOnlySpan<double> states, Span<double> rates) => Infer(states, _field.EvaluateBase, rates);

    public void Invariants(ReadOnlySpan<double> states, Span<double> values) =>
        Infer(states, _field.Invariants, values);

    public void Jacobian(ReadOnlySpan<double> states, Span<double> jacobians) =>
        Infer(states, u => _field.Jacobian(u), jacobians);

    public void DiscreteJacobian(ReadOnlySpan<double> states, ReadOnlySpan<double> increments, Span<double> jacobians)
    {
        using var scope = NewDisposeScope();
        Tensor change = Upload(increments.ToArray());
        Infer(states, u => _field.Jacobian(u, change), jacobians);
    }

    public void Dispose()
    {
        _lifetime.Dispose();
        _hostMemory.Dispose();
    }

    private static Tensor MeanSquaredError(Tensor step, Tensor target, Tensor dt) =>
        ((step - target) / dt).Squared().mean();

    private static void Write(double[] values, params Tensor[] parts)
    {
        using var scope = NewDisposeScope();
        foreach (
            (Tensor part, Tensor source) in parts.Zip(tensor(values).split([.. parts.Select(part => part.numel())]))
        )
        {
            part.copy_(source.view(part.shape));
        }
    }

    /// <param name="lossOf">Takes the integrated step.</param>
    private void Differentiate(
        TorchIntegrator integrator,
        Tensor u,
        Tensor dt,
        Func<Tensor, Tensor> lossOf,
        ref StepControl control,
        CancellationToken cancellation
    )
    {
        _field.MetSingular.zero_();
        _gradient.zero_();
        Tensor step = integrator.Forward(u, dt, ref control, cancellation);
        Tensor outcome = _outcomes[_outOfBudget.Count];
        if (control.Arrived)
        {
            Tensor loss = lossOf(step);
            loss.backward();
            integrator.FinishBackward(u, dt, step);
            outcome[0].copy_(loss.detach());
        }
        else
        {
            outcome[0].Fill(double.NaN);
        }

        outcome.narrow(0, 1, 1).copy_(_field.MetSingular);
        _outOfBudget.Add(control.OutOfBudget);
    }

    private void Infer(ReadOnlySpan<double> states, Func<Tensor, Tensor> function, Span<double> results)
    {
        using var scope = NewDisposeScope();
        using var mode = no_grad();
        Read(function(Upload(states.ToArray()))).CopyTo(results);
    }

    /// <summary>
    /// Always a copy: on the CPU the tensor would lie in a managed array, and MKL's rounding depends on where that
    /// happens to lie.
    /// </summary>
    private Tensor Upload(double[] table) =>
        tensor(table).to(ScalarType.Float64, _device, copy: true).view(-1, Shape.Dimension);

    private double[] Read(Tensor source)
    {
        using var scope = NewDisposeScope();
        _synchronizations++;
        return source.detach().to(ScalarType.Float64).cpu().contiguous().view(-1).data<double>().ToArray();
    }
}
