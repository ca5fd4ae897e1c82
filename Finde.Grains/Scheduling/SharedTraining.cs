namespace Finde.Grains.Scheduling;

/// <summary>
/// The pending trials that have one training key. One of them trains while the others wait for its weights.
/// </summary>
internal sealed class SharedTraining(string key)
{
    public string Key => key;

    public int Members { get; set; }

    /// <summary>The members that are on a silo or in doubt.</summary>
    public int Started { get; set; }

    /// <summary>A member has its result, so the others need only be measured.</summary>
    public bool IsFinished { get; set; }

    public bool IsAvailable => IsFinished || Started == 0;
}
