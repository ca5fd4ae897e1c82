using System.Text.Json.Serialization;
using Finde.Core.Discovery;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Grains.Nodes;
using Orleans.Concurrency;

namespace Finde.Grains.Sweeps;

/// <summary>A sweep's coordinator, keyed by the sweep's id. Every method may safely be repeated.</summary>
[Alias("finde.sweep")]
internal interface ISweepGrain : IGrainWithStringKey
{
    /// <summary>The results of 100,000 cells take longer to send than Orleans' default of 30 seconds.</summary>
    public const string WholeSweepTimeout = "00:03:00";

    /// <summary>
    /// Stores the plan if it is new, ready for <see cref="Resume"/>. Clients go through
    /// <see cref="ICatalogGrain.Submit"/>.
    /// </summary>
    [Alias("submit")]
    [ResponseTimeout(WholeSweepTimeout)]
    Task Submit([Immutable] SweepPlan plan);

    /// <summary>
    /// Null if there is no such sweep. It interleaves, because the scheduler asks for it in the middle of the sweep's
    /// own call.
    /// </summary>
    [Alias("plan")]
    [AlwaysInterleave]
    Task<SweepPlan?> Plan();

    [Alias("status")]
    Task<SweepStatus> Status();

    [Alias("table")]
    [ResponseTimeout(WholeSweepTimeout)]
    Task<SweepTable> Table();

    [Alias("report")]
    [ResponseTimeout(WholeSweepTimeout)]
    Task<SweepReport> Report();

    /// <summary>Makes these a discovery's cells, if they have trials that it lacks, and queues them.</summary>
    [Alias("extend")]
    Task Extend([Immutable] PlannedCell[] cells);

    /// <summary>
    /// Queues whatever its searches' latest results call for. The scheduler repeats this until it returns true: no
    /// search can go further.
    /// </summary>
    [Alias("advance-searches")]
    Task<bool> AdvanceSearches();

    /// <summary>Keeps what <c>discover</c> concluded from this sweep.</summary>
    [Alias("conclude")]
    Task Conclude([Immutable] Verdict verdict);

    [Alias("awaits-verdict")]
    Task<bool> AwaitsVerdict();

    /// <summary>Queues what is left of the sweep, unless it has been cancelled.</summary>
    [Alias("resume")]
    Task Resume();

    /// <summary>Stops its trials, which keep their checkpoints.</summary>
    [Alias("cancel")]
    Task Cancel();

    /// <summary>As <see cref="Cancel"/>, for a sweep whose trials all fail. It ends as failed.</summary>
    [Alias("stop-early")]
    Task StopEarly(string reason);

    /// <inheritdoc cref="Submission.Devices"/>
    [Alias("remember")]
    Task Remember([Immutable] DeviceRequest devices);

    /// <summary>Queues its failed and cancelled trials again.</summary>
    [Alias("retry")]
    Task Retry();

    /// <summary>Drops its own state. Clients go through <see cref="ICatalogGrain.Delete"/>.</summary>
    [Alias("forget")]
    Task Forget();
}

/// <summary>The JSON that <c>finde status</c> prints.</summary>
/// <param name="Waiting">Why queued trials cannot run on any silo now present.</param>
/// <param name="Problems">The latest divergences and failures, oldest first.</param>
internal sealed record SweepStatus(
    string Sweep,
    string Name,
    SweepState State,
    DateTimeOffset Submitted,
    TrialCounts Trials,
    double? SecondsLeft,
    string? Waiting,
    RunningTrial[] Running,
    Problem[] Problems
)
{
    /// <summary>Whether the cluster carries it on to a verdict.</summary>
    public bool IsDiscovery { get; init; }

    /// <inheritdoc cref="Submission.StopReason"/>
    public string? StopReason { get; init; }

    /// <summary>One for each cell, if the sweep has a search. Its trials are then the winners' seeds.</summary>
    public SearchStatus[] Searches { get; init; } = [];

    /// <inheritdoc cref="Submission.ReusedCandidates"/>
    public int ReusedCandidates { get; init; }
}

/// <param name="Reused">Those among the finished and diverged that existed when the sweep was last submitted.</param>
internal sealed record TrialCounts(
    int Total,
    int Queued,
    int Running,
    int Finished,
    int Diverged,
    int Failed,
    int Cancelled,
    int Reused
)
{
    [JsonIgnore]
    public int Done => Finished + Diverged + Failed;
}

/// <param name="State">Diverged, failed, or queued where another attempt is to follow.</param>
internal sealed record Problem(string Trial, string Label, TrialState State, int Attempts, string Message);
