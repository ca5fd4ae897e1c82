namespace Finde.Silo.Pages;

/// <summary>
/// Whether a browser is following a sweep. An embedded silo ends with its sweep, and would otherwise leave the page a
/// trial short.
/// </summary>
internal sealed class PageViewers
{
    /// <summary>Longer than a page's pause between requests.</summary>
    private const int QuietMilliseconds = 2000;

    private static readonly TimeSpan MaxWait = TimeSpan.FromSeconds(20);

    private long _lastServed = -QuietMilliseconds;
    private int _serving;

    public async Task<T> Track<T>(Func<Task<T>> request)
    {
        Interlocked.Increment(ref _serving);
        try
        {
            return await request();
        }
        finally
        {
            Volatile.Write(ref _lastServed, Environment.TickCount64);
            Interlocked.Decrement(ref _serving);
        }
    }

    /// <summary>Waits until the pages have stopped asking, which they do once they show a finished sweep.</summary>
    public async Task WaitUntilIdle(CancellationToken cancellation)
    {
        bool IsBusy() =>
            Volatile.Read(ref _serving) > 0
            || Environment.TickCount64 - Volatile.Read(ref _lastServed) < QuietMilliseconds;

        DateTime deadline = DateTime.UtcNow + MaxWait;
        while (IsBusy() && DateTime.UtcNow < deadline)
        {
            await Task.Delay(100, cancellation);
        }
    }
}
