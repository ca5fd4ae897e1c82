using Finde.Core.Trials;

namespace Finde.Grains.Scheduling;

/// <summary>A sweep's queued trials that have the same requirements, the longest first.</summary>
internal sealed class TrialQueue(Requirements needs)
{
    private readonly SortedSet<PendingTrial> _trials = new(PendingTrial.LongestFirst);

    public Requirements Needs => needs;

    public int Count => _trials.Count;

    public Workload Work { get; private set; }

    public void Add(PendingTrial trial)
    {
        _trials.Add(trial);
        Work += trial.Work;
    }

    public void Remove(PendingTrial trial)
    {
        _trials.Remove(trial);
        Work += -1 * trial.Work;
    }

    public PendingTrial? Longest(Func<PendingTrial, bool> suits) => _trials.FirstOrDefault(suits);

    public PendingTrial? Shortest(Func<PendingTrial, bool> suits) => _trials.Reverse().FirstOrDefault(suits);
}
