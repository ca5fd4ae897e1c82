using Microsoft.Extensions.Hosting;
using Microsoft.Extensions.Logging;

namespace Finde.Grains.Nodes;

/// <summary>
/// Sends this silo's report to the scheduler: at once when a slot is released, and otherwise at intervals. The reports
/// are also the scheduler's only clock, and wake it after a crash when no client is attached. The reporter starts after
/// the silo and stops before it, so at shutdown the trials are handed back while the silo can still say so.
/// </summary>
internal sealed class NodeReporter(
    SlotTable slots,
    NodeCounters counters,
    IGrainFactory grains,
    TimeProvider time,
    ILogger<NodeReporter> logger
) : BackgroundService
{
    public static readonly TimeSpan Interval = TimeSpan.FromMilliseconds(500);

    private static readonly TimeSpan Timeout = TimeSpan.FromSeconds(5);

    private long? _lastAnswer;
    private bool _errorLogged;

    /// <summary>Whether the scheduler has answered lately.</summary>
    public bool IsConnected => _lastAnswer is { } last && time.GetElapsedTime(last) < 3 * Timeout;

    public override async Task StopAsync(CancellationToken cancellationToken)
    {
        await slots.Drain().WaitAsync(cancellationToken).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await base.StopAsync(cancellationToken);
        await Send(cancellationToken);
        _lastAnswer = null;
    }

    protected override async Task ExecuteAsync(CancellationToken stoppingToken)
    {
        Task<bool>? release = null;
        while (!stoppingToken.IsCancellationRequested)
        {
            await Send(stoppingToken);
            release ??= slots.Releases.ReadAsync(CancellationToken.None).AsTask();
            await ((Task)release.WaitAsync(Interval, time, stoppingToken)).ConfigureAwait(
                ConfigureAwaitOptions.SuppressThrowing
            );
            release = release.IsCompleted ? null : release;
        }
    }

    private async Task Send(CancellationToken cancellation)
    {
        try
        {
            ReportReply orders = await grains.Scheduler().Report(slots.Report()).WaitAsync(Timeout, time, cancellation);
            counters.Queued = orders.Queued;
            _lastAnswer = time.GetTimestamp();
            _errorLogged = false;
            _ = slots.Stop(orders.Unwanted.Contains);
        }
        catch (Exception error)
        {
            // Training goes on without the scheduler, whatever has become of it.
            if (!_errorLogged && !cancellation.IsCancellationRequested)
            {
                logger.WillRetry("reach the scheduler", error.Message);
            }

            _errorLogged = true;
        }
    }
}
