namespace Finde.Grains.Scheduling;

/// <summary>
/// The pending trials that have one training key. One of them trains while the others wait for its weights.
/// </summary>
internal sealed class SharedTraining(string key)
{
    public string Key => key;

    /// <summary>The trials' ids.</summary>
    public HashSet<string> Members { get; } = [];

    /// <summary>The members that are on a silo or in doubt.</summary>
    public int Started { get; set; }

    /// <summary>A member has its result, so the others need only be measured.</summary>
    public bool IsFinished { get; set; }

    public bool IsAvailable => IsFinished || Started == 0;

    /// <summary>The pending training of the other variant, which has the same draft.</summary>
    public SharedTraining? Twin { get; set; }

    /// <summary>The twin is under way, so this training will be short if it starts after that one's draft.</summary>
    public bool AwaitsDraft => Twin is { IsAvailable: false };

    /// <summary>The trial that should be given this training's draft, if any.</summary>
    public string? DraftReceiver =>
        Twin is { IsFinished: false, Started: 0 } ? Twin.Members.Min(StringComparer.Ordinal) : null;
}
