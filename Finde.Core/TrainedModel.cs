using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Core.Engines;
using Finde.Core.Engines.Simd;
using Finde.Core.Models;
using Finde.Core.Solvers;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using static System.FormattableString;

namespace Finde.Core;

/// <summary>A trained model, which predicts in the data's own units. It computes in float64 on the CPU, and serves one thread at a time.</summary>
public sealed class TrainedModel : IDisposable
{
    private const int Capacity = 64;

    private readonly ModelDescription _description;
    private readonly IEngine _engine;
    private readonly Predictor _predictor;
    private bool _disposed;

    internal TrainedModel(ModelDescription description, double[] parameters)
    {
        _description = description;

        // The engine is never asked for a batch, so one pair at rest will do.
        var sampler = new Sampler(new Trajectories([new Series(new double[2 * Dimension], [1])]), description.Scaling, seed: 0, Capacity);
        _engine = SimdEngines.Create(new EngineSetup(description.Shape, sampler, description.ToSolver(), Precision.F64, Optimizer.Adam));
        _engine.Parameters = parameters;
        _predictor = new Predictor(_engine, description.Scaling, description.ToSolver());
    }

    /// <summary>The names of the state's elements.</summary>
    public IReadOnlyList<string> Columns => _description.Columns;

    /// <summary>The number of invariants that it preserves.</summary>
    public int K => _description.Shape.K;

    /// <summary>The usual time between the samples that it was trained on.</summary>
    public double Dt => _description.Dt;

    private int Dimension => _description.Shape.Dimension;

    /// <summary>Trains one model on this thread.</summary>
    /// <param name="settings">Each is key=value, as for <c>finde run --set</c>: "variant=dfinde", "k=2", "seeds=[3]".</param>
    /// <exception cref="InputException">A setting is mistaken, or the training diverged.</exception>
    public static TrainedModel Train(Measurements data, IEnumerable<string> settings, CancellationToken cancellation = default)
    {
        var files = new DataCatalog(data);
        PlannedTrial trial = Expansion.Plan(SweepFile.Parse($"dataset: {DataCatalog.Given}\nseeds: 1\ndevice: cpu", "the settings", settings), () => "this trains on the CPU.", files).Trials.ToArray() is [var only]
            ? only
            : throw new InputException("The settings must describe one model, with no lists or ranges.");
        (TrialResult result, byte[] model) = new TrialRunner(TimeProvider.System, hash => files.Contents[hash]).Run(trial.Settings, Training.Cpu, null, new Unobserved(), cancellation);
        return result.Divergence is { } divergence ? throw new InputException($"The training diverged: {divergence.Describe()}") : FromBytes(model);
    }

    /// <summary>Opens what <see cref="Export"/> or <c>finde export</c> wrote.</summary>
    /// <exception cref="InputException">The folder holds no such model.</exception>
    public static TrainedModel Load(string folder)
    {
        (ModelDescription description, double[] parameters) = ModelFolder.Read(folder);
        return new(description, parameters);
    }

    /// <summary>Writes model.safetensors and model.json, which suffice to rebuild the model in PyTorch.</summary>
    public void Export(string folder) => ModelFolder.Write(folder, _description, Engine().Parameters);

    /// <summary>The start, and then the state after each step. It ends early if the model breaks down, as it may far from its data.</summary>
    /// <param name="dt">By default <see cref="Dt"/>. A longer step is made in parts no longer than that.</param>
    public IEnumerable<double[]> Predict(IReadOnlyList<double> start, int steps, double? dt = null)
    {
        double[] state = Checked(start);
        double length = dt ?? Dt, parts = Math.Ceiling(length / Dt - 1e-6);
        return length > 0 && parts <= 1e6 ? Roll() : throw new InputException("dt must be above zero, and at most a million of the model's own steps.");

        IEnumerable<double[]> Roll()
        {
            (StepControl[] control, double[] change) = ([new(_predictor.Solver)], new double[Dimension]);
            for (int step = 0; step <= steps && Spans.AllFinite(state); step++)
            {
                yield return [.. state];
                for (int part = 0; part < Math.Max(1, parts) && step < steps; part++)
                {
                    Engine();
                    _predictor.Step(state, [length / Math.Max(1, parts)], control, change);
                    Spans.AddScaled(change, 1, state);
                }
            }
        }
    }

    /// <summary>The K learned invariants at a state. They are mixtures of the system's own, on no particular scale.</summary>
    public double[] Invariants(IReadOnlyList<double> state) => InvariantsOf(Checked(state));

    /// <summary>The simplest formulas that lie in the span of the learned invariants and hold on held-out series of <paramref name="data"/>.</summary>
    public IReadOnlyList<Formula> Formulas(Measurements data, CancellationToken cancellation = default) => K == 0 ? []
        : data.Columns.SequenceEqual(Columns) ? Inquiry.FormulasOf(this, data, Library.Functions, cancellation: cancellation)
        : throw new InputException($"The data must have the model's columns: {string.Join(", ", Columns)}.");

    /// <summary>Frees the model's native memory.</summary>
    public void Dispose()
    {
        _disposed = true;
        _engine.Dispose();
    }

    internal static TrainedModel FromBytes(byte[] stored)
    {
        var checkpoint = Checkpoint.Read(stored);
        return new(checkpoint.Model, checkpoint.Parameters);
    }

    /// <summary>[rows, K], for states of [rows, N].</summary>
    internal double[] InvariantsOf(double[] states) => K == 0 ? [] : InBatches(states, K, (encoded, values) => Engine().Invariants(encoded, values));

    /// <summary>[rows, K, N], in the data's units.</summary>
    internal double[] JacobiansOf(double[] states) =>
        [.. InBatches(states, K * Dimension, (encoded, jacobians) => Engine().Jacobian(encoded, jacobians)).Select((slope, at) => slope / _description.Scaling.Spread[at % Dimension])];

    private IEngine Engine() => _disposed ? throw new ObjectDisposedException(nameof(TrainedModel)) : _engine;

    private double[] InBatches(double[] states, int width, Action<double[], double[]> evaluate) => [.. states.Chunk(Capacity * Dimension).SelectMany(batch =>
    {
        var results = new double[batch.Length / Dimension * width];
        _description.Scaling.EncodeStates(batch);
        evaluate(batch, results);
        return results;
    })];

    private double[] Checked(IReadOnlyList<double> state) => state.Count == Dimension && state.All(double.IsFinite)
        ? [.. state]
        : throw new InputException(Invariant($"A state needs {Dimension} finite numbers: {string.Join(", ", Columns)}."));

    private sealed class Unobserved : ITrialObserver
    {
        public void Progress(int iteration, double? loss)
        {
        }

        public void Save(byte[] checkpoint)
        {
        }

        public void Warn(string message)
        {
        }
    }
}
