namespace Finde.Core.Data.Files.Binary;

/// <summary>The unit in which dates, times of day or durations are counted: so many ticks to so many seconds.</summary>
internal sealed record TimeUnit(double Ticks, double Seconds = 1)
{
    public static readonly TimeUnit Day = new(1, 86_400);
    public static readonly TimeUnit Second = new(1);
    public static readonly TimeUnit Millisecond = new(1e3);
    public static readonly TimeUnit Microsecond = new(1e6);
    public static readonly TimeUnit Nanosecond = new(1e9);

    /// <summary>As NumPy or the CF conventions spell it. Null for months and years, whose length varies.</summary>
    public static TimeUnit? Named(string name) =>
        name switch
        {
            "W" or "week" or "weeks" => new(1, 7 * Day.Seconds),
            "D" or "d" or "day" or "days" => Day,
            "h" or "hr" or "hrs" or "hour" or "hours" => new(1, 3600),
            "m" or "min" or "mins" or "minute" or "minutes" => new(1, 60),
            "s" or "sec" or "secs" or "second" or "seconds" => Second,
            "ms" or "msec" or "millisecond" or "milliseconds" => Millisecond,
            "us" or "microsecond" or "microseconds" => Microsecond,
            "ns" or "nanosecond" or "nanoseconds" => Nanosecond,
            "ps" => new(1e12),
            "fs" => new(1e15),
            _ => null,
        };

    public double ToSeconds(double ticks) => ticks * Seconds / Ticks;

    /// <summary>The seconds since the first, since a date's nanoseconds are beyond a double's precision.</summary>
    public double[] Elapsed(IEnumerable<Int128?> counts)
    {
        Int128? first = null;
        double Since(Int128 count) => ToSeconds((double)(count - (first ??= count)));
        return [.. counts.Select(count => count is null ? double.NaN : Since(count.Value))];
    }
}
