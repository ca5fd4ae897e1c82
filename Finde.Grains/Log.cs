using Microsoft.Extensions.Logging;

namespace Finde.Grains;

/// <summary>The grains' log events. Those of a running trial also carry its sweep and trial, from a scope.</summary>
internal static partial class Log
{
    [LoggerMessage(LogLevel.Information, "Training {Label} on {Device}, attempt {Attempt}")]
    public static partial void TrialStarted(this ILogger logger, string label, string device, int attempt);

    [LoggerMessage(LogLevel.Information, "Finished in {Seconds:0.0} s: 1-step error {OneStep:0.00e0}, VPT {Vpt:0.000}")]
    public static partial void TrialFinished(this ILogger logger, double seconds, double? oneStep, double? vpt);

    [LoggerMessage(LogLevel.Information, "Diverged: {Cause}")]
    public static partial void TrialDiverged(this ILogger logger, string cause);

    [LoggerMessage(LogLevel.Information, "Handed back at iteration {Iteration}")]
    public static partial void TrialHandedBack(this ILogger logger, int iteration);

    [LoggerMessage(LogLevel.Warning, "This attempt no longer holds the trial, and its work is discarded")]
    public static partial void TrialSuperseded(this ILogger logger);

    [LoggerMessage(LogLevel.Error, "The attempt failed")]
    public static partial void TrialFailed(this ILogger logger, Exception error);

    [LoggerMessage(LogLevel.Error, "The discovery failed")]
    public static partial void DiscoveryFailed(this ILogger logger, Exception error);

    [LoggerMessage(LogLevel.Warning, "{Warning}")]
    public static partial void TrialWarned(this ILogger logger, string warning);

    [LoggerMessage(LogLevel.Warning, "Trial {Trial} of sweep {Sweep} was lost with node {LostNode}")]
    public static partial void TrialLost(this ILogger logger, string trial, string? sweep, string? lostNode);

    [LoggerMessage(LogLevel.Warning, "Could not {Action}, and will try again: {Cause}")]
    public static partial void WillRetry(this ILogger logger, string action, string cause);

    [LoggerMessage(LogLevel.Warning, "For {Seconds} s, {Stall}. The queue is built again from the database")]
    public static partial void SchedulerStalled(this ILogger logger, double seconds, string stall);

    [LoggerMessage(LogLevel.Information, "Sweep {Sweep} is open with {Trials} trials to train")]
    public static partial void SweepOpened(this ILogger logger, string sweep, int trials);

    [LoggerMessage(LogLevel.Information, "Sweep {Sweep} has left the queue")]
    public static partial void SweepClosed(this ILogger logger, string sweep);

    [LoggerMessage(LogLevel.Error, "{Device} is out of use: {Fault}")]
    public static partial void DeviceTakenOut(this ILogger logger, string device, string fault);

    [LoggerMessage(LogLevel.Warning, "Sweep {Sweep} is stopped early: {Reason}")]
    public static partial void SweepStopped(this ILogger logger, string sweep, string reason);
}
