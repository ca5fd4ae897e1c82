using System.Diagnostics;
using Finde.Core.Data;
using Finde.Core.Engines;
using Finde.Core.Engines.Simd;
using Finde.Core.Models;
using Finde.Core.Serialization;
using Finde.Core.Sources;

namespace Finde.Core.Trials;

/// <summary>
/// Trains, checkpoints and evaluates. One instance serves all of a process's trials, which share its datasets.
/// </summary>
/// <param name="readContent">Finds a user's measurements by their hash. Built-in systems need none.</param>
internal sealed class TrialRunner(TimeProvider time, ContentReader? readContent = null) : ITrialRunner
{
    /// <summary>
    /// The first checkpoint comes early, as proof that the trial gets anywhere; the gaps then double up to the longest.
    /// </summary>
    private static readonly TimeSpan FirstGap = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan MaxGap = TimeSpan.FromSeconds(15);

    private readonly DatasetCache _datasets = new(readContent ?? DataSettings.NoContent);

    public (TrialResult Result, byte[] Model) Run(
        TrialSettings settings,
        string device,
        byte[]? checkpoint,
        ITrialObserver observer,
        CancellationToken cancellation
    )
    {
        Dataset data = _datasets.Get(settings.Data, cancellation);
        try
        {
            using var training = new Training(settings, data, device, Recover(checkpoint, observer));
            int saved = training.Iteration;
            void Save()
            {
                training.Collect();
                if (training.Divergence is null && training.Iteration > saved)
                {
                    observer.Save(training.Save().ToBytes());
                    saved = training.Iteration;
                }
            }

            try
            {
                Train(training, observer, Save, cancellation);
                TrialResult result = training.Divergence is { } divergence
                    ? new TrialResult(training.EngineName.Word(), training.Seconds, 0, null, null, divergence)
                    : Evaluate(training, settings, data, cancellation);
                return (
                    result with
                    {
                        Device = device == Training.Cpu ? $"{device} {SimdEngines.InstructionSet}" : device,
                        Version = Release.Version,
                    },
                    training.Save(withOptimizer: false).ToBytes()
                );
            }
            catch (OperationCanceledException)
            {
                Save();
                throw;
            }
        }
        catch (Exception error)
            when (device != Training.Cpu && settings.Engines.Any(engine => engine.IsOutOfMemory(error)))
        {
            throw new DeviceMemoryException(device, error);
        }
    }

    private static Checkpoint? Recover(byte[]? checkpoint, ITrialObserver observer)
    {
        try
        {
            return checkpoint is null ? null : Checkpoint.Read(checkpoint);
        }
        catch (InvalidDataException error)
        {
            observer.Warn($"{error.Message} The trial starts again, and ends with the same numbers.");
            return null;
        }
    }

    private static TrialResult Evaluate(
        Training training,
        TrialSettings settings,
        Dataset data,
        CancellationToken cancellation
    )
    {
        long start = Stopwatch.GetTimestamp();
        var predictor = new Predictor(training.Engine, training.Scaling, training.Solver);

        // Keeps the measurement in proportion to a short training. At the paper's settings it covers every test pair.
        long maxPairs = Math.Max(settings.Batch, (long)settings.Iterations * settings.Batch / 10);
        double? oneStep = Metrics.OneStepError(predictor, data.Test, maxPairs, cancellation);
        double? vpt = oneStep is null ? null : Metrics.ValidPredictionTime(predictor, data, cancellation);
        Divergence? divergence = oneStep is not null
            ? null
            : new(training.Iteration, training.Diagnose(cancellation) ?? Breakdown.SingularProjection);
        return new TrialResult(
            training.EngineName.Word(),
            training.Seconds,
            Stopwatch.GetElapsedTime(start).TotalSeconds,
            oneStep,
            vpt,
            divergence
        );
    }

    private void Train(Training training, ITrialObserver observer, Action save, CancellationToken cancellation)
    {
        long last = time.GetTimestamp();
        TimeSpan gap = FirstGap;
        observer.Progress(training.Iteration, null);
        while (!training.HasEnded)
        {
            training.Step(cancellation);
            observer.Progress(training.Iteration, training.Loss);
            if (time.GetElapsedTime(last) >= gap)
            {
                save();
                last = time.GetTimestamp();
                gap = gap * 2 < MaxGap ? gap * 2 : MaxGap;
            }
        }

        // A long training is followed by a long evaluation, which a crash should not send back any further.
        if (gap == MaxGap)
        {
            save();
        }
    }
}
