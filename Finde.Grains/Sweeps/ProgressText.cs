using Finde.Core.Sweeps;
using Finde.Core.Sweeps.Searches;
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
        if (trials.Total == 0 && status.Searches.Length == 0)
        {
            return status.State == SweepState.Running ? "testing formulas" : "nothing to train";
        }
        (int Count, string Word)[] counts =
        [
            (trials.Reused, "reused"),
            (trials.Diverged, "diverged"),
            (trials.Failed, "failed"),
            (trials.Cancelled, "cancelled"),
            (trials.Running, "running"),
        ];
        string left = status.SecondsLeft is { } seconds ? $", about {Humanize.Duration(seconds)} left" : "";
        string done = trials.Total == 0 ? "no winner to train" : $"{trials.Done}/{trials.Total} trials done";
        return $"{Candidates(status)}{done}{Details(counts)}{left}";
    }

    /// <summary>The candidates and trials that are done, and all of them, for a bar.</summary>
    public static (int Done, int Total) Steps(SweepStatus status) =>
        (
            status.Trials.Done + status.Searches.Sum(search => search.Scored),
            status.Trials.Total + status.Searches.Sum(search => search.Trials)
        );

    /// <summary>The best so far of a search, in a sentence.</summary>
    public static string Of(SearchStatus search)
    {
        string start = $"{search.Cell}, {search.Scored}/{search.Trials} candidates:";
        if (search.Best is null)
        {
            return search.NoWinner is { } reason ? $"{start} no winner. {reason}" : $"{start} no score yet";
        }

        string standing = search.HasEnded ? "the winner is" : "the best so far is";
        return $"{start} {standing} {SearchResult.Describe(search.Best)} ({Validation(search)})";
    }

    public static string Validation(SearchStatus search) =>
        search switch
        {
            { Validation: { } scores } =>
                $"validation VPT {scores.Vpt:0.000}, 1-step {scores.OneStep:0.00e0}, after {search.Iterations} "
                    + "iterations",
            { NoWinner: not null } => "no winner",
            _ => "",
        };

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

    public static IEnumerable<string> Faults(NodeInfo node) =>
        node.Faults.Select(fault => $"{fault.Key} is out of use: {fault.Value}");

    public static string? Stopped(SweepStatus status) =>
        status.StopReason is { } reason ? $"Stopped early. {reason}" : null;

    private static string Candidates(SweepStatus status)
    {
        SearchStatus[] searches = status.Searches;
        (int, string)[] counts =
        [
            (status.ReusedCandidates, "reused"),
            (searches.Sum(search => search.Failed), "failed"),
            (searches.Sum(search => search.Running), "running"),
        ];
        string scored =
            $"{searches.Sum(search => search.Scored)}/{searches.Sum(search => search.Trials)} candidates scored";
        return searches.Length == 0 ? "" : $"{scored}{Details(counts)}; ";
    }

    private static string Details((int Count, string Word)[] counts) =>
        string.Concat(counts.Where(part => part.Count > 0).Select(part => $", {part.Count} {part.Word}"));
}
