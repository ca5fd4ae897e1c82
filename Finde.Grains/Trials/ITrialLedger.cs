using Finde.Core.Trials;
using Finde.Grains.Nodes;

namespace Finde.Grains.Trials;

/// <summary>A trial's durable state. A trial that has never started has no record.</summary>
/// <param name="Attempts">Starts, less those that were handed back.</param>
/// <param name="Failures">Attempts that failed or were lost since the last checkpoint.</param>
/// <param name="WholeDevice">It once ran out of memory, and from then on has a GPU or a silo's cores to itself.</param>
internal sealed record TrialRecord(
    string Id,
    TrialState State,
    int Attempts,
    int Failures,
    bool WholeDevice,
    string? Node,
    FencingToken? Token,
    TrialResult? Result,
    string? Error
)
{
    /// <summary>A trial fails after this many failed attempts with no checkpoint between them.</summary>
    public const int MaxFailures = 3;

    /// <inheritdoc cref="TrialKey.OfTraining"/>
    public string? TrainingKey { get; init; }

    public bool HasEnded => Result is not null || State == TrialState.Failed;
}

/// <summary>Weights that a trial can start from.</summary>
/// <param name="Payload">A checkpoint, or a finished model.</param>
/// <param name="Result">For a finished model, the result of the trial that it belongs to.</param>
internal sealed record StoredWeights(byte[] Payload, TrialResult? Result);

/// <summary>
/// The trials' records, checkpoints and models. They are kept beside the grains rather than in them, so that a whole
/// sweep's can be read at once without activating a trial. Every write by an attempt is conditional on its being the
/// record's token: one that was given up for dead changes nothing, and a write may safely be repeated.
/// </summary>
internal interface ITrialLedger
{
    Task<Dictionary<string, TrialRecord>> Read(IEnumerable<string> ids);

    /// <summary>
    /// Takes a queued trial. Returns the number of this attempt, or null if the trial has ended or another holds it.
    /// </summary>
    Task<int?> Begin(string id, FencingToken token, string node, string trainingKey);

    /// <summary>
    /// The finished model of any trial with this training key, or else the trial's own checkpoint, or else another's.
    /// </summary>
    Task<StoredWeights?> ReadWeights(string id, string trainingKey);

    Task<byte[]?> ReadModel(string id);

    /// <summary>
    /// Replaces the checkpoint and resets the count of failures. False if the attempt no longer holds the trial.
    /// </summary>
    Task<bool> SaveCheckpoint(string id, FencingToken token, byte[] checkpoint);

    /// <summary>
    /// Gives another trial its first checkpoint, unless that has one or is past its queue. False if the attempt no longer
    /// holds its own trial.
    /// </summary>
    Task<bool> PassCheckpoint(string id, FencingToken token, string receiver, byte[] checkpoint);

    /// <summary>
    /// Stores the result and the model, and removes the checkpoint. False if the attempt no longer holds the trial.
    /// </summary>
    Task<bool> Finish(string id, FencingToken token, TrialResult result, byte[] model);

    /// <summary>Queues the trial again at no cost in attempts, and corrects its training key if one is given.</summary>
    Task<bool> Requeue(string id, FencingToken token, string? trainingKey = null);

    /// <summary>Counts a failed attempt, and queues the trial again or fails it.</summary>
    Task<bool> RecordFailure(string id, FencingToken token, string error, bool outOfMemory = false);

    /// <summary>Gives those that have failed a fresh set of attempts.</summary>
    Task ResetFailed(IEnumerable<string> ids);

    Task Remove(IEnumerable<string> ids);
}
