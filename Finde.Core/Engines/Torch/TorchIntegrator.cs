using Finde.Core.Solvers;
using static TorchSharp.torch;

namespace Finde.Core.Engines.Torch;

/// <summary>
/// Carries a batch across its intervals with one shared step control. Autograd keeps the first steps, as many as fit in
/// <see cref="EngineSetup.TapeBytes"/>. Later ones run without a graph, and again, one at a time, for the gradient.
/// </summary>
internal sealed class TorchIntegrator(Func<Tensor, Tensor> field, EngineSetup setup, Func<Tensor, double[]> read)
    : IStepper
{
    private readonly Tableau _tableau = setup.Solver.Tableau;
    private readonly long _stepsInGraph = Math.Max(1, setup.TapeBytes / TorchMemory.BytesPerStep(setup));
    private readonly List<(Tensor Before, double Fraction)> _beyondGraph = [];
    private Progress _progress = null!;
    private Attempted _attempted = null!;

    public long Evaluations { get; private set; }

    /// <summary>
    /// u(Δt) − u(0), short of the end if the field is undefined at a step's start or the budget runs out.
    /// <paramref name="dt"/> is [B, 1].
    /// </summary>
    public Tensor Forward(Tensor u, Tensor dt, ref StepControl control, CancellationToken cancellation)
    {
        _beyondGraph.Clear();
        _progress = new Progress(u, dt, zeros_like(u));
        StepLoop.Run(this, new Span<StepControl>(ref control), cancellation);
        return _beyondGraph.Count == 0 ? _progress.Increment : _progress.Increment.requires_grad_();
    }

    void IStepper.Attempt(ReadOnlySpan<int> problems, ReadOnlySpan<StepControl> controls)
    {
        using var scope = NewDisposeScope();
        using var mode = set_grad_enabled(_progress.Steps < _stepsInGraph);
        Tensor start = _progress.Start.Plus(_progress.Increment);
        Tensor length = _progress.Intervals.Times(controls[0].Step);
        _progress.StartRate ??= Evaluate(start).MoveToOuterDisposeScope();
        List<Tensor> rates = [_progress.StartRate];
        Tensor change = Step(start, length, rates);
        _attempted = new Attempted(controls[0].Step, _progress.Increment.Plus(change).MoveToOuterDisposeScope());
        if (!_tableau.IsAdaptive)
        {
            return;
        }

        // This evaluation needs a graph only as the first stage of a following step.
        using (set_grad_enabled(_progress.Steps + 1 < _stepsInGraph && !controls[0].IsLastStep))
        {
            rates.Add(Evaluate(start.Plus(change)).MoveToOuterDisposeScope());
        }

        _attempted = _attempted with { EndRate = rates[^1], Error = Error(start, change, length, rates) };
    }

    double? IStepper.Error(int position) => _attempted.Error;

    void IStepper.Accept(int position)
    {
        if (_progress.Steps < _stepsInGraph)
        {
            _progress.GraphEnd = _attempted.Increment;
        }
        else
        {
            _beyondGraph.Add((_progress.Increment, _attempted.Fraction));
        }

        _progress.Increment = _attempted.Increment;
        _progress.StartRate = _attempted.EndRate;
        _progress.Steps++;
    }

    void IStepper.Reject(int position)
    {
        _attempted.Increment.Dispose();
        _attempted.EndRate?.Dispose();
    }

    /// <summary>
    /// After the loss's own backward pass, carries the gradient of <paramref name="increment"/> through the steps that
    /// had no graph.
    /// </summary>
    public void FinishBackward(Tensor u, Tensor dt, Tensor increment)
    {
        if (_beyondGraph.Count == 0)
        {
            return;
        }

        Tensor gradient = increment.grad!;
        foreach ((Tensor before, double fraction) in Enumerable.Reverse(_beyondGraph))
        {
            using var scope = NewDisposeScope();
            Tensor leaf = before.detach().requires_grad_();
            Tensor start = u.Plus(leaf);
            (leaf.Plus(Step(start, dt.Times(fraction), [Evaluate(start)])) * gradient).sum().backward();
            gradient = leaf.grad!.MoveToOuterDisposeScope();
        }

        (_progress.GraphEnd * gradient).sum().backward();
    }

    private static Tensor WeightedSum(double[] weights, List<Tensor> rates)
    {
        Tensor sum = rates[0].Times(weights[0]);
        for (int i = 1; i < weights.Length; i++)
        {
            sum = weights[i] == 0 ? sum : sum.Plus(weights[i], rates[i]);
        }

        return sum;
    }

    /// <summary>Given the first rate, adds the other stages' and returns the step's increment.</summary>
    private Tensor Step(Tensor start, Tensor length, List<Tensor> rates)
    {
        for (int row = 0; row < _tableau.Stages - 1; row++)
        {
            rates.Add(Evaluate(start.PlusProduct(length, MeanRate(row, rates))));
        }

        return length * MeanRate(_tableau.Stages - 1, rates);
    }

    private Tensor MeanRate(int row, List<Tensor> rates)
    {
        Tensor mean = WeightedSum(_tableau.Rows[row], rates);
        return _tableau.VelocityRows is null
            ? mean
            : cat([mean.chunk(2, 1)[0], WeightedSum(_tableau.VelocityRows[row], rates).chunk(2, 1)[1]], 1);
    }

    /// <summary>
    /// The batch's root mean square of what <see cref="RungeKuttaStep.EstimateErrors"/> gives, or null if the field is
    /// undefined at the start. One wait for the device.
    /// </summary>
    private double? Error(Tensor start, Tensor change, Tensor length, List<Tensor> rates)
    {
        using var mode = no_grad();
        Tensor tolerance = maximum(start.Squared().mean([1], keepdim: true), change.Squared().mean([1], keepdim: true))
            .sqrt()
            .Times(setup.Solver.Rtol)
            .Plus(setup.Solver.Atol);
        double[] values = read(
            stack([(length * WeightedSum(_tableau.ErrorWeights!, rates) / tolerance).Squared().mean(), rates[0].sum()])
        );
        return double.IsFinite(values[1]) ? Math.Sqrt(values[0]) : null;
    }

    private Tensor Evaluate(Tensor u)
    {
        using var scope = NewDisposeScope();
        Evaluations++;
        return field(u).MoveToOuterDisposeScope();
    }

    /// <summary>A step that is yet to be accepted or rejected.</summary>
    /// <param name="Increment">From the start of the interval to the end of this step.</param>
    private sealed record Attempted(double Fraction, Tensor Increment, Tensor? EndRate = null, double? Error = 0);

    /// <summary>How far the accepted steps have come across the interval.</summary>
    private sealed class Progress(Tensor start, Tensor intervals, Tensor zero)
    {
        public Tensor Start => start;

        public Tensor Intervals => intervals;

        public Tensor Increment { get; set; } = zero;

        /// <summary>The increment after the last step that autograd has kept.</summary>
        public Tensor GraphEnd { get; set; } = zero;

        public Tensor? StartRate { get; set; }

        public int Steps { get; set; }
    }
}
