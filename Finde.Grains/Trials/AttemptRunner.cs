using System.Data.Common;
using Finde.Core.Engines;
using Finde.Core.Text;
using Finde.Core.Trials;
using Finde.Grains.Isolation;
using Finde.Grains.Nodes;
using Microsoft.Extensions.Logging;

namespace Finde.Grains.Trials;

/// <summary>Runs attempts, each on a thread of its own, and records in the ledger how they end.</summary>
internal sealed class AttemptRunner(
    ITrialRunner runner,
    IsolatedRunner isolated,
    ITrialLedger ledger,
    SlotTable slots,
    NodeCounters counters,
    ILogger<AttemptRunner> logger
)
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromSeconds(1);

    private readonly BlameGate _gate = new();

    /// <summary>The slot is released when the attempt has ended, however it ends.</summary>
    public void Start(SlotLease lease) =>
        new Thread(() => Run(lease))
        {
            Name = "trial " + lease.Assignment.Trial,
            IsBackground = true,
            Priority = ThreadPriority.BelowNormal,
        }.UnsafeStart();

    private void Run(SlotLease lease)
    {
        Assignment job = lease.Assignment;
        using IDisposable? scope = logger.BeginScope(
            new Dictionary<string, object> { ["Sweep"] = job.Sweep, ["Trial"] = job.Trial }
        );
        _gate.Enter(job.IsLastAttempt);
        try
        {
            if (
                WithRetries(lease, () => ledger.Begin(job.Trial, lease.Token, slots.Name, job.TrainingKey)) is
                { } attempt
            )
            {
                lease.Attempt = attempt;
                logger.TrialStarted(job.Label, lease.Device, attempt);
                if (!Train(lease))
                {
                    logger.TrialSuperseded();
                }
            }
        }
        catch (Exception error)
        {
            // Nothing could be recorded. The scheduler will find the record still held, and count the attempt as lost.
            logger.TrialFailed(error);
            lease.Trouble = error.Message.FirstLine();
            lease.Cancellation.WaitHandle.WaitOne(RetryDelay);
        }
        finally
        {
            _gate.Exit();
            slots.Release(lease);
        }
    }

    /// <summary>Returns whether the attempt still held the trial at its end.</summary>
    private bool Train(SlotLease lease)
    {
        string id = lease.Assignment.Trial;
        try
        {
            string trainingKey = runner.TrainingKey(lease.Assignment.Settings, lease.Cancellation);
            if (trainingKey != lease.Assignment.TrainingKey)
            {
                // The data shows that it shares its training, which another trial may be running. The scheduler decides
                // again.
                return WithRetries(lease, () => ledger.Requeue(id, lease.Token, trainingKey));
            }

            (TrialResult result, byte[] model) = RunFrom(FindWeights(lease, trainingKey), lease);
            if (result.Divergence is not null && HasBrokenDevice(lease))
            {
                return WithRetries(lease, () => ledger.Requeue(id, lease.Token));
            }
            if (!WithRetries(lease, () => ledger.Finish(id, lease.Token, result, model)))
            {
                return false;
            }

            counters.Count(result);
            if (result.Divergence?.Describe(lease.Assignment.Settings) is { } cause)
            {
                logger.TrialDiverged(cause);
            }
            else
            {
                Scores? scores =
                    lease.Assignment.Settings.ScoreAt > 0 ? result.Validation : new(result.OneStep, result.Vpt);
                logger.TrialFinished(result.TrainSeconds, scores?.OneStep, scores?.Vpt);
            }

            return true;
        }
        catch (Exception error)
            when (error is DbException or EngineUnavailableException
                || (error is OperationCanceledException && lease.Cancellation.IsCancellationRequested)
            )
        {
            // A database that fails while the trial reads its data, or an engine that does not load, is no fault of the
            // trial's.
            lease.Cancellation.WaitHandle.WaitOne(RetryDelay);
            logger.TrialHandedBack(lease.Iteration);
            return WithRetries(lease, () => ledger.Requeue(id, lease.Token));
        }
        catch (Exception error)
        {
            if (error is not DeviceMemoryException && HasBrokenDevice(lease))
            {
                return WithRetries(lease, () => ledger.Requeue(id, lease.Token));
            }

            logger.TrialFailed(error);
            string message = error.Message.FirstLine();
            bool needsWholeDevice = error is DeviceMemoryException { MayFitAlone: true };
            return WithRetries(lease, () => ledger.RecordFailure(id, lease.Token, message, needsWholeDevice));
        }
    }

    /// <summary>After a bad end on a GPU: tests it again, and takes it out if it fails.</summary>
    private bool HasBrokenDevice(SlotLease lease)
    {
        if (lease.Device == Training.Cpu || FindFault(lease.Device) is not { } fault)
        {
            return false;
        }

        if (slots.TakeOut(lease.Device, fault))
        {
            logger.DeviceTakenOut(lease.Device, fault);
        }

        return true;
    }

    private string? FindFault(string device)
    {
        try
        {
            return runner.FindFault(device);
        }
        catch (DeviceMemoryException)
        {
            // Its other trials have the memory, so the test shows nothing.
            return null;
        }
    }

    /// <summary>The trial's own training so far, or else where a candidate paused at the rung before.</summary>
    private StoredWeights? FindWeights(SlotLease lease, string trainingKey)
    {
        StoredWeights? Read(string key) => WithRetries(lease, () => ledger.ReadWeights(lease.Assignment.Trial, key));

        StoredWeights? own = Read(trainingKey);
        if (own is not null || Rungs.Previous(lease.Assignment.Settings) is not { } previous)
        {
            return own;
        }

        StoredWeights? paused = Read(runner.TrainingKey(previous, lease.Cancellation));
        return paused is null or { Result.DivergedInTraining: true } ? null : paused with { Result = null };
    }

    private (TrialResult Result, byte[] Model) RunFrom(StoredWeights? start, SlotLease lease)
    {
        if (start?.Result is { DivergedInTraining: true } diverged)
        {
            return (diverged with { SharedTraining = true, TrainSeconds = 0 }, start.Payload);
        }

        var observer = new Observer(lease, ledger, _gate, logger);
        ITrialRunner chosen = lease.Assignment.IsSuspect && AttemptProcess.CanStart ? isolated : runner;
        (TrialResult result, byte[] model) = chosen.Run(
            lease.Assignment.Settings,
            lease.Device,
            start?.Payload,
            observer,
            lease.Cancellation
        );

        // A damaged model is trained again.
        bool isShared = start?.Result is not null && !observer.HasTrained;
        return (isShared ? result with { SharedTraining = true, TrainSeconds = 0 } : result, model);
    }

    /// <summary>Outlasts a database that is restarting or full, until the attempt is told to stop.</summary>
    private T WithRetries<T>(SlotLease lease, Func<Task<T>> operation)
    {
        for (int tries = 0; ; tries++)
        {
            try
            {
                return operation().GetAwaiter().GetResult();
            }
            catch (DbException error) when (!lease.Cancellation.IsCancellationRequested || tries < 2)
            {
                if (tries % 30 == 0)
                {
                    logger.WillRetry("use the database", error.Message);
                }

                lease.Trouble = $"cannot use the database: {error.Message}";
                lease.Cancellation.WaitHandle.WaitOne(RetryDelay);
            }
        }
    }

    private sealed class Observer(SlotLease lease, ITrialLedger ledger, BlameGate gate, ILogger logger) : ITrialObserver
    {
        public bool HasTrained { get; private set; }

        public void Progress(int iteration, double? loss)
        {
            HasTrained |= loss is not null;
            lease.Advance(iteration, loss);
            gate.GiveWay();
        }

        public void Warn(string message) => logger.TrialWarned(message);

        public void OfferDraft(byte[] checkpoint)
        {
            if (lease.Assignment.Twin is not { } twin)
            {
                return;
            }

            try
            {
                ledger.PassCheckpoint(lease.Assignment.Trial, lease.Token, twin, checkpoint).GetAwaiter().GetResult();
            }
            catch (DbException error)
            {
                Warn($"The other variant will train the draft again, since it could not be stored: {error.Message}");
            }
        }

        public void Save(byte[] checkpoint)
        {
            try
            {
                if (ledger.SaveCheckpoint(lease.Assignment.Trial, lease.Token, checkpoint).GetAwaiter().GetResult())
                {
                    lease.HasCheckpointed = true;
                    lease.Trouble = null;
                    gate.Checkpointed();
                }
                else
                {
                    lease.Stop();
                }
            }
            catch (DbException error)
            {
                // Training goes on, and the next checkpoint stands in for this one.
                logger.WillRetry("save a checkpoint", error.Message);
                lease.Trouble = $"cannot save checkpoints: {error.Message}";
            }
        }
    }
}
