using Finde.Core.Trials;
using Finde.Grains.Trials;

namespace Finde.Grains.Scheduling;

/// <summary>
/// Tells a sweep whose trials all fail in the same way. The longest go first, and may fail for their size alone. So
/// after a few alike, the shortest trial of each kind is tried, and the sweep is given up only if those fail alike too.
/// </summary>
internal sealed class FailureStreak
{
    /// <summary>Two might be chance.</summary>
    private const int Suspicious = 3;

    private string? _error;
    private int _failed;
    private bool _isBroken;

    /// <summary>The trials to try next.</summary>
    public HashSet<PendingTrial> Probes { get; } = [];

    /// <summary>Why the sweep should stop, once it should.</summary>
    public string? Verdict =>
        !_isBroken && _failed >= Suspicious && Probes.Count == 0
            ? $"{_failed} trials failed in the same way, and none has finished: {_error}"
            : null;

    /// <param name="others">The sweep's trials that have not ended.</param>
    public void Record(PendingTrial trial, TrialRecord ended, IEnumerable<PendingTrial> others)
    {
        _error ??= ended.Error;
        _isBroken |= ended.Result is not null || ended.Error != _error;
        Probes.Remove(trial);
        if (_isBroken)
        {
            Probes.Clear();
        }
        else if (++_failed == Suspicious)
        {
            Probes.UnionWith(
                others.GroupBy(other => Kind(other.Settings)).Select(kind => kind.Max(PendingTrial.LongestFirst)!)
            );
        }
    }

    /// <summary>What decides the code and the data that a trial meets.</summary>
    private static object Kind(TrialSettings trial) =>
        (
            trial.Data,
            trial.Base,
            trial.Variant,
            trial.Known,
            trial.From,
            trial.Engine,
            trial.Device,
            trial.Precision,
            trial.Optimizer,
            trial.Solver
        );
}
