using System.Collections.Concurrent;
using System.Security.Cryptography;
using Finde.Core.Trials;

namespace Finde.Benchmarks;

/// <summary>
/// A trial that sleeps for 0.5 to 1.5 times <paramref name="mean"/>, and then stores a model as large as the paper's
/// base model.
/// </summary>
internal sealed class SleepingRunner(TimeSpan mean) : ITrialRunner
{
    private readonly byte[] _model = RandomNumberGenerator.GetBytes(42_004 * sizeof(float));

    public ConcurrentBag<(DateTime Start, DateTime End)> Spans { get; } = [];

    public (TrialResult Result, byte[] Model) Run(
        TrialSettings settings,
        string device,
        byte[]? checkpoint,
        ITrialObserver observer,
        CancellationToken cancellation
    )
    {
        DateTime start = DateTime.UtcNow;
        cancellation.WaitHandle.WaitOne(mean * (0.5 + new Random(settings.Seed).NextDouble()));
        cancellation.ThrowIfCancellationRequested();
        Spans.Add((start, DateTime.UtcNow));
        return (new TrialResult("none", 0, 0, 0, 0), _model);
    }
}
