using System.Collections.Concurrent;
using Finde.Core.Trials;

namespace Finde.Tests.Support;

/// <summary>
/// Real training on the CPU, whatever device is declared, slowed so that a tiny trial lasts long enough to be
/// disturbed. A few seeds misbehave.
/// </summary>
/// <param name="holds">The folder of a <see cref="Cluster"/>'s holds.</param>
internal sealed class ScriptedRunner(int millisecondsPerIteration = 0, string holds = null) : ITrialRunner
{
    /// <summary>Where a slowed trial saves its first checkpoint, however fast the machine is.</summary>
    public const int FirstCheckpoint = 100;

    public const int KillsItsSilo = 666;
    public const int Throws = 13;
    public const int RunsOutOfMemoryOnce = 77;

    private int _iterationsTrained;

    public ConcurrentQueue<(int Seed, string Device)> Starts { get; } = [];

    /// <summary>Over all trials and attempts.</summary>
    public int IterationsTrained => _iterationsTrained;

    /// <summary>The users' files that trials may read, by hash.</summary>
    public Dictionary<string, byte[]> Contents { get; set; } = [];

    /// <summary>Stops <see cref="Throws"/> from throwing.</summary>
    public bool Repaired { get; set; }

    /// <summary>While this is set, trials stand still at their tenth iteration.</summary>
    public bool Held { get; set; }

    /// <summary>Devices on which nothing trains.</summary>
    public HashSet<string> Broken { get; set; } = [];

    /// <summary>The trials that throw, beside <see cref="Throws"/>.</summary>
    public Func<TrialSettings, bool> Fails { get; set; } = _ => false;

    private TrialRunner Real =>
        field ??= new(millisecondsPerIteration > 0 ? new IterationClock() : TimeProvider.System, hash =>
            Contents[hash]
        );

    public string TrainingKey(TrialSettings settings, CancellationToken cancellation) =>
        Real.TrainingKey(settings, cancellation);

    public string FindFault(string device) => Broken.Contains(device) ? "no kernel image is available" : null;

    public (TrialResult Result, byte[] Model) Run(
        TrialSettings settings,
        string device,
        byte[]? checkpoint,
        ITrialObserver observer,
        CancellationToken cancellation
    )
    {
        Starts.Enqueue((settings.Seed, device));
        if (Broken.Contains(device) || Fails(settings))
        {
            throw new InvalidOperationException("Nothing works.");
        }

        switch (settings.Seed)
        {
            case KillsItsSilo:
                Thread.Sleep(300);
                Environment.FailFast("The test's trial aborts.");
                break;
            case Throws when !Repaired:
                throw new InvalidOperationException("The test's trial is broken.");
            case RunsOutOfMemoryOnce when Starts.Count(start => start.Seed == RunsOutOfMemoryOnce) == 1:
                throw DeviceMemoryException.On(device);
        }

        string hold = holds is null ? null : Path.Join(holds, checkpoint is null ? Hold.Fresh : Hold.Resumed);
        var pacer = new Pacer(this, observer, millisecondsPerIteration, hold, cancellation);
        return Real.Run(settings, Training.Cpu, checkpoint, pacer, cancellation);
    }

    /// <summary>While a file of this name exists, such attempts stand still at <see cref="FirstCheckpoint"/>.</summary>
    public static class Hold
    {
        public const string Fresh = "hold-fresh";
        public const string Resumed = "hold-resumed";
    }

    /// <summary>Each iteration on a thread takes it 20 ms on, so that the first 100 take the two seconds.</summary>
    private sealed class IterationClock : TimeProvider
    {
        [ThreadStatic]
        private static long _iterations;

        public override long TimestampFrequency => FirstCheckpoint / 2;

        public static void Tick() => _iterations++;

        public override long GetTimestamp() => _iterations;
    }

    private sealed class Pacer(
        ScriptedRunner runner,
        ITrialObserver observer,
        int milliseconds,
        string hold,
        CancellationToken cancellation
    ) : ITrialObserver
    {
        private int _iteration;

        public void Progress(int iteration, double? loss)
        {
            _iteration = iteration;
            if (loss is not null)
            {
                Interlocked.Increment(ref runner._iterationsTrained);
                IterationClock.Tick();
            }

            observer.Progress(iteration, loss);
            cancellation.WaitHandle.WaitOne(milliseconds);
            WaitWhile(() => iteration == 10 && runner.Held);
            WaitWhile(() => loss is null && IsHeldAtCheckpoint);
        }

        public void Save(byte[] checkpoint)
        {
            observer.Save(checkpoint);
            WaitWhile(() => IsHeldAtCheckpoint);
        }

        public void OfferDraft(byte[] checkpoint) => observer.OfferDraft(checkpoint);

        public void Warn(string message) => observer.Warn(message);

        private bool IsHeldAtCheckpoint => _iteration == FirstCheckpoint && File.Exists(hold);

        private void WaitWhile(Func<bool> isHeld)
        {
            while (isHeld() && !cancellation.WaitHandle.WaitOne(10)) { }
        }
    }
}
