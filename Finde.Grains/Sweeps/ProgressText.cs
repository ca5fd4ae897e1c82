using Finde.Core.Sweeps;
using Finde.Core.Text;
using Finde.Core.Trials;
using Finde.Grains.Nodes;

namespace Finde.Grains.Sweeps;

/// <summary>The words for a sweep's progress, shared by the terminal and the live pages.</summary>
internal static class ProgressText
{
    public static string Summary(SweepStatus status)
    {
        TrialCounts trials = status.Trials;
        if (trials.Total == 0)
        {
            return status.State == SweepState.Running ? "looking for formulas" : "no trials";
        }
        (int Count, string Word)[] counts =
        [
            (trials.Reused, "reused"),
            (trials.Diverged, "diverged"),
            (trials.Failed, "failed"),
            (trials.Cancelled, "cancelled"),
            (trials.Running, "running"),
        ];
        return $"{trials.Done}/{trials.Total} trials done"
            + string.Concat(counts.Where(part => part.Count > 0).Select(part => $", {part.Count} {part.Word}"))
            + (status.SecondsLeft is { } seconds ? $", about {Humanize.Duration(seconds)} left" : "");
    }

    public static string[] Running(RunningTrial trial) =>
        [
            trial.Label,
            Progress(trial),
            trial.Loss is { } loss ? $"loss {loss:0.0e0}" : "",
            $"{trial.Node} {trial.Device}",
        ];

    public static string Progress(RunningTrial trial) =>
        trial.Trouble
        ?? (
            trial.Iteration >= trial.Iterations ? "evaluating"
            : trial.Loss is null ? "starting"
            : $"{trial.Iteration}/{trial.Iterations}"
        );

    public static string Of(Problem problem) =>
        problem.State switch
        {
            TrialState.Diverged => $"diverged: {problem.Label}: {problem.Message}",
            TrialState.Failed => $"failed: {problem.Label}, after {problem.Attempts} attempts: {problem.Message}",
            _ => $"retried: {problem.Label}: {problem.Message}",
        };

    /// <summary>Such as "2 × cuda:0, 6 × cpu".</summary>
    public static string Slots(string[] slots) =>
        slots.Length == 0
            ? "no slots"
            : string.Join(", ", slots.CountBy(device => device).Select(device => $"{device.Value} × {device.Key}"));
}
