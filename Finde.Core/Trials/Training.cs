using System.Diagnostics;
using Finde.Core.Data;
using Finde.Core.Engines;
using Finde.Core.Models;
using Finde.Core.Solvers;

namespace Finde.Core.Trials;

/// <summary>One model in training, an iteration at a time, on the thread that made it.</summary>
internal sealed class Training : IDisposable
{
    public const string Cpu = "cpu";

    /// <summary>The length of the loss curve that a trial keeps.</summary>
    public const int CurvePoints = 100;

    /// <summary>How stale <see cref="Loss"/> may grow on an engine with a backlog.</summary>
    private static readonly TimeSpan CollectionGap = TimeSpan.FromSeconds(0.5);

    private readonly TrialSettings _settings;
    private readonly ModelDescription _description;
    private readonly double[] _losses;
    private StepControl _control;
    private int _collected;
    private long _lastCollection;

    /// <param name="device">"cpu" or "cuda:N".</param>
    public Training(TrialSettings settings, Dataset data, string device = Cpu, Checkpoint? resume = null)
    {
        _settings = settings;
        Device = device;
        Solver = SolverChoice.For(settings, data);
        Scaling = resume?.Model.Scaling ?? Standardization.For(settings, data);
        ModelShape shape = resume?.Model.Shape ?? FixedInvariants.Shape(settings, data, Scaling);
        _description = new ModelDescription(
            data.Columns,
            data.Step,
            shape,
            Scaling,
            Solver.Tableau.Name,
            Solver.Substeps,
            Solver.Rtol,
            Solver.Atol,
            Solver.MaxSteps
        );
        Iteration = _collected = resume?.Iteration ?? 0;
        Seconds = resume?.Seconds ?? 0;
        _losses = resume is null ? new double[Math.Min(CurvePoints, settings.Iterations)] : [.. resume.Losses];
        _control = new StepControl(Solver, resume?.StepSize ?? 1);

        DraftIterations = Drafting.Iterations(settings);
        var setup = new EngineSetup(
            shape,
            new BatchSampler(data.Train, Scaling, BatchSeed(settings), settings.Batch) { Conditions = data.Conditions },
            Solver,
            settings.Precision,
            settings.Optimizer
        )
        {
            Draft = Iteration < DraftIterations ? Drafting.Choose(data, Solver) : null,
        };
        IEngineProvider provider = settings.EngineOn(gpu: device != Cpu)
            ?? throw new ArgumentException($"No engine can train {settings.ModelLabel} on {device}.", nameof(device));
        EngineName = provider.Kind;
        double[] parameters = resume?.Parameters ?? InitialWeights.Draw(shape, settings.Seed);
        if (resume is null && settings.WarmStart)
        {
            WarmStart.Apply(parameters, shape, Scaling, data.Train, settings.Seed);
        }

        Engine = provider.Create(setup, device);
        try
        {
            Engine.Parameters = parameters;
            if (resume is { OptimizerState.Length: > 0 })
            {
                Engine.OptimizerState = resume.OptimizerState;
            }
        }
        catch
        {
            Engine.Dispose();
            throw;
        }
    }

    public string Device { get; }

    public IEngine Engine { get; }

    public EngineChoice EngineName { get; }

    public Solver Solver { get; }

    public Scaling Scaling { get; }

    /// <inheritdoc cref="Drafting.Iterations"/>
    public int DraftIterations { get; }

    /// <summary>How many are done.</summary>
    public int Iteration { get; private set; }

    public double Seconds { get; private set; }

    /// <summary>Of the latest iteration that has been collected.</summary>
    public double? Loss { get; private set; }

    /// <summary>
    /// Set once a breakdown has been collected. <see cref="Iteration"/> then counts those before it, and the weights
    /// mean nothing.
    /// </summary>
    public Divergence? Divergence { get; private set; }

    public bool HasEnded => Divergence is not null || Iteration >= _settings.LastIteration;

    /// <summary>Trains on one batch. A cancellation changes nothing.</summary>
    public void Step(CancellationToken cancellation = default) =>
        Step(_settings.LearningRate, isDraft: Iteration < DraftIterations, cancellation);

    /// <summary>
    /// Trains on the paper's loss while the rate falls to zero as 1 − √x (Hägele et al., arXiv 2405.18392). This leaves
    /// the schedule, so the training must not be saved afterwards.
    /// </summary>
    public void CoolDown(int iterations, CancellationToken cancellation)
    {
        for (int done = 0; done < iterations && Divergence is null; done++)
        {
            double share = 1 - Math.Sqrt((done + 0.5) / iterations);
            Step(share * _settings.LearningRate, isDraft: false, cancellation);
        }
    }

    private void Step(double peakRate, bool isDraft, CancellationToken cancellation)
    {
        long start = Stopwatch.GetTimestamp();
        StepControl control = _control;
        if (isDraft)
        {
            Engine.ComputeDraftGradient(Iteration, cancellation);
        }
        else
        {
            Engine.ComputeGradient(Iteration, ref control, cancellation);
        }

        Engine.Update(OptimizerStep.At(_settings.Optimizer, peakRate, Iteration, _settings.Iterations, isDraft));
        _control = control;
        Iteration++;
        Seconds += Stopwatch.GetElapsedTime(start).TotalSeconds;
        if (
            HasEnded
            || !control.Arrived
            || Iteration - _collected == Engine.MaxPendingOutcomes
            || Stopwatch.GetElapsedTime(_lastCollection) > CollectionGap
        )
        {
            Collect();
        }
    }

    /// <summary>Brings <see cref="Loss"/> and <see cref="Divergence"/> up to date.</summary>
    public void Collect()
    {
        long start = Stopwatch.GetTimestamp();
        foreach (BatchOutcome outcome in _collected < Iteration ? Engine.TakeOutcomes() : [])
        {
            if (outcome.Breakdown is { } cause)
            {
                Iteration = _collected;
                Divergence = new Divergence(_collected + 1, cause);
                break;
            }

            _losses[(long)_collected++ * _losses.Length / _settings.Iterations] += outcome.Loss;
            Loss = outcome.Loss;
        }

        _lastCollection = Stopwatch.GetTimestamp();
        Seconds += Stopwatch.GetElapsedTime(start, _lastCollection).TotalSeconds;
    }

    /// <summary>After the last iteration: how one more would break down, if it would.</summary>
    public Breakdown? Diagnose(CancellationToken cancellation)
    {
        StepControl control = _control;
        Engine.ComputeGradient(Iteration, ref control, cancellation);
        return Engine.TakeOutcomes()[0].Breakdown;
    }

    public Checkpoint Save(bool withOptimizer = true)
    {
        Collect();
        return new(
            Iteration,
            _control.Size,
            Seconds,
            _description,
            [.. _losses],
            Engine.Parameters,
            withOptimizer ? Engine.OptimizerState : []
        );
    }

    public void Dispose() => Engine.Dispose();

    /// <summary>A trial that trains on from another does not draw that one's batches again.</summary>
    private static int BatchSeed(TrialSettings settings) =>
        settings.From is { } key ? settings.Seed ^ Convert.ToInt32(key[..7], 16) : settings.Seed;
}
