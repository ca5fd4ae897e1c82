namespace Finde.Core.Trials;

internal enum TrialState
{
    Queued,
    Running,
    Finished,

    /// <summary>
    /// The numerics broke down. That is a result, expected when K is too large, and is never retried.
    /// </summary>
    Diverged,

    /// <summary>Anything else went wrong, three times.</summary>
    Failed,
    Cancelled,
}
