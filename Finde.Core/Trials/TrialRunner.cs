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
/// <param name="readModel">Finds a finished trial's model by its key, for <see cref="TrialSettings.From"/>.</param>
internal sealed class TrialRunner(
    TimeProvider time,
    ContentReader? readContent = null,
    Func<string, byte[]?>? readModel = null
) : ITrialRunner
{
    /// <summary>
    /// The first checkpoint comes early, as proof that the trial gets anywhere; the gaps then double up to the longest.
    /// </summary>
    private static readonly TimeSpan FirstGap = TimeSpan.FromSeconds(2);
    private static readonly TimeSpan MaxGap = TimeSpan.FromSeconds(15);

    private readonly DatasetCache _datasets = new(readContent ?? DataSettings.NoContent);

    public string TrainingKey(TrialSettings settings, CancellationToken cancellation) =>
        WithinMemory(Training.Cpu, () => TrialKey.OfTraining(ToTrain(settings, cancellation)));

    public string? FindFault(string device) => WithinMemory(device, () => DeviceTrial.FindFault(device));

    public DeviceSpeed? Time(string device) =>
        WithinMemory(device, () => DeviceTrial.Time(device, EngineRegistry.GpuBytes(device)));

    public (TrialResult Result, byte[] Model) Run(
        TrialSettings settings,
        string device,
        byte[]? checkpoint,
        ITrialObserver observer,
        CancellationToken cancellation
    )
    {
        Checkpoint? resume = Recover(checkpoint, observer) ?? Inherit(settings);
        (TrialResult result, Checkpoint model) = WithinMemory(device, () =>
            TrainAndEvaluate(settings, device, resume, observer, cancellation)
        );
        string processor = device == Training.Cpu ? $"{device} {SimdEngines.InstructionSet}" : device;
        return (result with { Device = processor, Version = Release.Version }, model.ToBytes());
    }

    private static T WithinMemory<T>(string device, Func<T> work)
    {
        try
        {
            return work();
        }
        catch (Exception error) when (EngineRegistry.IsOutOfMemory(error))
        {
            throw DeviceMemoryException.On(error is OutOfMemoryException ? Training.Cpu : device, error);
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

    /// <summary>The model that a trial trains on from, as a checkpoint before its first iteration.</summary>
    private Checkpoint? Inherit(TrialSettings settings)
    {
        if (settings.From is not { } source)
        {
            return null;
        }

        byte[] stored = readModel?.Invoke(source)
            ?? throw new InputException($"The trial {source}, which this one starts from, has been deleted.");
        Checkpoint model = Checkpoint.Read(stored);
        var losses = new double[Math.Min(Training.CurvePoints, settings.Iterations)];
        return new(Iteration: 0, StepSize: 1, Seconds: 0, model.Model, losses, model.Parameters, OptimizerState: []);
    }

    /// <summary>
    /// The settings of the model that is trained. Training leaves motion along linear invariants in the loss, so a
    /// trial that has no others trains as its base model does, and differs only in prediction.
    /// </summary>
    private TrialSettings ToTrain(TrialSettings settings, CancellationToken cancellation)
    {
        bool projects = settings is { Variant: Variant.CFinde or Variant.DFinde, Form.IsConstrained: false };
        if (!projects || !settings.LinearInvariants || settings.From is not null)
        {
            return settings;
        }

        Dataset data = _datasets.Get(settings.Data, cancellation);
        ModelShape shape = FixedInvariants.Shape(settings, data, Standardization.For(settings, data));
        return shape.Linear == shape.K ? settings.AsBaseModel() : settings;
    }

    private (TrialResult, Checkpoint) TrainAndEvaluate(
        TrialSettings settings,
        string device,
        Checkpoint? resume,
        ITrialObserver observer,
        CancellationToken cancellation
    )
    {
        Dataset data = _datasets.Get(settings.Data, cancellation);
        TrialSettings toTrain = ToTrain(settings, cancellation);
        if (resume is not null && toTrain.Variant == Variant.Base)
        {
            ModelShape withoutProjection = resume.Model.Shape with
            {
                Variant = Variant.Base,
                K = 0,
                LinearInvariants = [],
            };
            resume = resume.WithShape(withoutProjection);
        }

        using var training = new Training(toTrain, data, device, resume);
        int saved = training.Iteration;

        void Save()
        {
            training.Collect();
            if (
                training.Divergence is null
                && training.Iteration > saved
                && training.Iteration <= settings.LastIteration
            )
            {
                observer.Save(training.Save().ToBytes());
                saved = training.Iteration;
            }
        }

        try
        {
            Train(training, toTrain, observer, Save, cancellation);
            Checkpoint model = training.Save(withOptimizer: settings.Pauses);
            if (training.Divergence is { } divergence)
            {
                return (
                    new TrialResult(training.EngineName.Word(), training.Seconds, 0, null, null, divergence),
                    model
                );
            }

            if (toTrain != settings)
            {
                model = model.WithShape(FixedInvariants.Shape(settings, data, training.Scaling));
            }

            training.CoolDown(Rungs.CoolDown(settings), cancellation);
            if (training.Divergence is { } inCoolDown)
            {
                double seconds = training.Seconds - model.Seconds;
                return (
                    new TrialResult(training.EngineName.Word(), model.Seconds, seconds, null, null, inCoolDown),
                    model
                );
            }

            if (toTrain == settings)
            {
                return (Evaluation.Run(training, settings, data, cancellation), model);
            }

            Checkpoint cooled = training.Save(withOptimizer: false).WithShape(model.Model.Shape);
            using var projected = new Training(settings, data, device, cooled);
            return (Evaluation.Run(projected, settings, data, cancellation), model);
        }
        catch (OperationCanceledException)
        {
            Save();
            throw;
        }
    }

    private static void OfferDraft(Training training, TrialSettings settings, ITrialObserver observer)
    {
        if (Drafting.Twin(settings) is not { } twin)
        {
            return;
        }

        Checkpoint draft = training.Save();
        if (training.Divergence is null)
        {
            Checkpoint ofTwin = draft.WithShape(draft.Model.Shape with { Variant = twin.Variant }) with { Seconds = 0 };
            observer.OfferDraft(ofTwin.ToBytes());
        }
    }

    private void Train(
        Training training,
        TrialSettings settings,
        ITrialObserver observer,
        Action save,
        CancellationToken cancellation
    )
    {
        long last = time.GetTimestamp();
        TimeSpan gap = FirstGap;
        observer.Progress(training.Iteration, null);
        while (!training.HasEnded)
        {
            training.Step(cancellation);
            if (training.Iteration == training.DraftIterations)
            {
                OfferDraft(training, settings, observer);
            }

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
