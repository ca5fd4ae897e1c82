using Finde.Core.Sweeps;
using Finde.Grains.Nodes;
using Finde.Grains.Sweeps;

namespace Finde.Client.Display;

/// <summary>The words for a sweep's progress, shared by the live display, its plain form and <c>finde status</c>.</summary>
internal static class Phrases
{
    public static int Done(TrialCounts trials) => trials.Finished + trials.Diverged + trials.Failed;

    public static string Summary(SweepStatus status)
    {
        TrialCounts trials = status.Trials;
        (int Count, string Word)[] counts = [(trials.Reused, "reused"), (trials.Diverged, "diverged"), (trials.Failed, "failed"), (trials.Cancelled, "cancelled"), (trials.Running, "running")];
        return $"{Done(trials)}/{trials.Total} trials done"
            + string.Concat(counts.Where(part => part.Count > 0).Select(part => $", {part.Count} {part.Word}"))
            + (status.SecondsLeft is { } seconds ? $", about {Duration(seconds)} left" : "");
    }

    public static string[] Running(RunningTrial trial) => [trial.Label, Progress(trial), trial.Loss is { } loss ? $"loss {loss:0.0e0}" : "", $"{trial.Node} {trial.Device}"];

    public static string Progress(RunningTrial trial) =>
        trial.Trouble ?? (trial.Iteration >= trial.Iterations ? "evaluating" : trial.Loss is null ? "starting" : $"{trial.Iteration}/{trial.Iterations}");

    public static string Of(Problem problem) => problem.State switch
    {
        TrialState.Diverged => $"diverged: {problem.Label}: {problem.Message}",
        TrialState.Failed => $"failed: {problem.Label}, after {problem.Attempts} attempts: {problem.Message}",
        _ => $"retried: {problem.Label}: {problem.Message}",
    };

    public static string Share(double share) => share switch { < 1e-4 => $"{share:0.0e0}", < 1e-3 => $"{share:0.000%}", < 0.01 => $"{share:0.00%}", _ => $"{share:0.0%}" };

    private static string Duration(double seconds) => seconds switch
    {
        < 100 => $"{Math.Max(1, seconds):0} s",
        < 6000 => $"{seconds / 60:0} min",
        _ => $"{seconds / 3600:0.0} h",
    };
}
