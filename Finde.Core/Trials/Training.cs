using System.Diagnostics;
using Finde.Core.Data;
using Finde.Core.Engines;
using Finde.Core.Engines.Simd;
using Finde.Core.Engines.Torch;
using Finde.Core.Models;
using Finde.Core.Solvers;

namespace Finde.Core.Trials;

/// <summary>One model in training, an iteration at a time, on the thread that made it.</summary>
internal sealed class Training : IDisposable
{
    public const string Cpu = "cpu";

    /// <summary>The length of the loss curve that a trial keeps.</summary>
    public const int CurvePoints = 100;

    private readonly TrialSettings _settings;
    private readonly Trajectories _pairs;
    private readonly Batch _batch;
    private readonly double[] _losses;
    private StepControl _control;

    /// <param name="device">"cpu" or "cuda:N".</param>
    public Training(TrialSettings settings, Dataset data, string device = Cpu, Checkpoint? resume = null)
    {
        ModelShape shape = settings.Shape;
        (_settings, _pairs, _batch) = (settings, data.Train, new Batch(settings.Batch, shape.Dimension));
        Solver = SolverChoice.For(settings, data);
        Scaling = resume?.Scaling ?? (settings.Standardize ? Standardization.Fit(data, shape) : Scaling.None(shape.Dimension));
        shape = shape with { LinearInvariants = resume?.LinearInvariants ?? (settings.LinearInvariants ? LinearInvariants.Find(data.Train, Scaling, shape.K) : []) };
        (Iteration, Seconds) = (resume?.Iteration ?? 0, resume?.Seconds ?? 0);
        _losses = resume is null ? new double[Math.Min(CurvePoints, settings.Iterations)] : [.. resume.Losses];
        _control = new StepControl(Solver, resume?.StepSize ?? 1);

        var setup = new EngineSetup(shape, Scaling, Solver, settings.Precision, settings.Optimizer, settings.Batch);
        EngineName = settings.Engine == EngineChoice.Torch || device != Cpu ? EngineChoice.Torch : EngineChoice.Simd;
        Engine = EngineName == EngineChoice.Torch ? new TorchEngine(setup, device) : SimdEngines.Create(setup);
        Engine.Parameters = resume?.Parameters ?? InitialWeights.Draw(shape, settings.Seed);
        if (resume is { OptimizerState.Length: > 0 })
        {
            Engine.OptimizerState = resume.OptimizerState;
        }
    }

    public IEngine Engine { get; }

    public EngineChoice EngineName { get; }

    public Solver Solver { get; }

    public Scaling Scaling { get; }

    /// <summary>How many are done.</summary>
    public int Iteration { get; private set; }

    public double Seconds { get; private set; }

    /// <summary>Trains on one batch. A breakdown or a cancellation changes nothing.</summary>
    public Outcome Step(CancellationToken cancellation = default)
    {
        long start = Stopwatch.GetTimestamp();
        StepControl control = _control;
        Outcome outcome = Differentiate(ref control, cancellation);
        if (outcome.Breakdown is null)
        {
            Engine.Update(OptimizerStep.At(_settings.Optimizer, _settings.LearningRate, Iteration, _settings.Iterations));
            _control = control;
            _losses[(long)Iteration * _losses.Length / _settings.Iterations] += outcome.Loss;
            Iteration++;
        }

        Seconds += Stopwatch.GetElapsedTime(start).TotalSeconds;
        return outcome;
    }

    /// <summary>How the next iteration would break down, if it would.</summary>
    public Breakdown? Diagnose(CancellationToken cancellation)
    {
        StepControl control = _control;
        return Differentiate(ref control, cancellation).Breakdown;
    }

    public Checkpoint Save(bool withOptimizer = true) =>
        new(Iteration, _control.Size, Seconds, Scaling, Engine.Shape.LinearInvariants, [.. _losses], Engine.Parameters, withOptimizer ? Engine.OptimizerState : []);

    public void Dispose() => Engine.Dispose();

    private Outcome Differentiate(ref StepControl control, CancellationToken cancellation)
    {
        var random = new SeededRandom(_settings.Seed, SeededRandom.Purpose.Batch, Iteration);
        for (int row = 0; row < _batch.Rows; row++)
        {
            _pairs.CopyPair(random.Below(_pairs.Pairs), _batch, row);
        }

        Scaling.Encode(_batch);
        return Engine.Differentiate(_batch, ref control, cancellation);
    }
}
