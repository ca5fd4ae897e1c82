using Finde.Grains.Nodes;

namespace Finde.Grains.Scheduling;

/// <summary>The cluster's one queue.</summary>
[Alias("finde.scheduler")]
internal interface ISchedulerGrain : IGrainWithStringKey
{
    /// <summary>Queues whatever the sweep's stored plan has left to train. Calling it again is harmless.</summary>
    [Alias("open")]
    Task Open(string sweep);

    /// <summary>
    /// Withdraws the sweep's trials, and has those that run handed back, unless another sweep wants them.
    /// </summary>
    [Alias("close")]
    Task Close(string sweep);

    [Alias("report")]
    Task<ReportReply> Report([Immutable] NodeReport report);

    /// <summary>Null unless the sweep is open.</summary>
    [Alias("activity")]
    Task<SweepActivity?> Activity(string sweep, ChangeCursor? since);

    [Alias("nodes")]
    Task<NodeReport[]> Nodes();
}

/// <summary>
/// A place in the list of a sweep's changes. The list begins anew, under another epoch, each time the sweep is opened.
/// </summary>
internal sealed record ChangeCursor(Guid Epoch, int Position);

/// <param name="Changed">Trials whose records have changed since the bookmark, or null if that is not known.</param>
/// <param name="Waiting">Why queued trials cannot run on any silo now present.</param>
internal sealed record SweepActivity(ChangeCursor Cursor, string[]? Changed, RunningTrial[] Running, string? Waiting);

internal sealed class SchedulerOptions
{
    /// <summary>
    /// Whether sweeps that were open when the silos stopped go on by themselves. A cluster's do. On a laptop, a sweep
    /// that was interrupted waits until it is asked for, rather than take half the cores from the next one.
    /// </summary>
    public bool ResumeOpenSweeps { get; set; } = true;
}
