using System.Collections.Concurrent;
using System.Diagnostics;
using Finde.Core.Trials;

namespace Finde.Tests.Support;

/// <summary>
/// Real training on the CPU, whatever device is declared, slowed so that a tiny trial lasts long enough to be
/// disturbed. A few seeds misbehave.
/// </summary>
internal sealed class ScriptedRunner(int millisecondsPerIteration = 0) : ITrialRunner
{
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

    private TrialRunner Real => field ??= new(TimeProvider.System, hash => Contents[hash]);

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
                Process.GetCurrentProcess().Kill();
                break;
            case Throws when !Repaired:
                throw new InvalidOperationException("The test's trial is broken.");
            case RunsOutOfMemoryOnce when Starts.Count(start => start.Seed == RunsOutOfMemoryOnce) == 1:
                throw new DeviceMemoryException(device);
        }

        return Real.Run(
            settings,
            Training.Cpu,
            checkpoint,
            new Pacer(this, observer, millisecondsPerIteration, cancellation),
            cancellation
        );
    }

    private sealed class Pacer(
        ScriptedRunner runner,
        ITrialObserver observer,
        int milliseconds,
        CancellationToken cancellation
    ) : ITrialObserver
    {
        public void Progress(int iteration, double? loss)
        {
            Interlocked.Add(ref runner._iterationsTrained, loss is null ? 0 : 1);
            observer.Progress(iteration, loss);
            cancellation.WaitHandle.WaitOne(milliseconds);
            while (iteration == 10 && runner.Held && !cancellation.WaitHandle.WaitOne(10)) { }
        }

        public void Save(byte[] checkpoint) => observer.Save(checkpoint);

        public void Warn(string message) => observer.Warn(message);
    }
}
