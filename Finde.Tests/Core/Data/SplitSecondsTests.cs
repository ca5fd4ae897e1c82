using Finde.Core.Data;
using Finde.Tests.Support;
using static System.FormattableString;

namespace Finde.Tests.Core.Data;

public sealed class SplitSecondsTests : IDisposable
{
    private const int RowsPerSecond = 8;

    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("sec,nanosec", 1_000_000_000)]
    [InlineData("header.stamp.secs,header.stamp.nsecs", 1_000_000_000)]
    [InlineData("tv_sec,tv_usec", 1_000_000)]
    [InlineData("Seconds,Milliseconds", 1000)]
    public void Whole_seconds_and_their_fraction_are_one_time(string names, int perSecond)
    {
        Measurements data = Read(names, n => Stamp(n, perSecond));

        Assert.Equal(["x"], data.Columns);
        Assert.All(Assert.Single(data.Trajectories.Series).Intervals, step => Assert.Equal(1.0 / RowsPerSecond, step));
        Assert.Empty(data.Warnings);
    }

    [Fact]
    public void A_stamp_beside_another_time_is_no_state()
    {
        Measurements data = Read("time,stamp.sec,stamp.nanosec", n => $"{n},{Stamp(n, 1_000_000_000)}");

        Assert.Equal(["time", "x"], data.Columns.Prepend(data.TimeColumn));
    }

    [Fact]
    public void Milliseconds_that_run_on_restate_the_seconds()
    {
        Measurements data = Read("sec,msec", n => $"{n},{1000 * n}");

        Assert.Equal(("sec", 1), (data.TimeColumn, data.Trajectories.MedianStep()));
    }

    [Fact]
    public void The_fraction_of_another_clock_is_not_added()
    {
        Measurements data = Read("sec,delay_msec", n => $"{n},{n * n % 7}");

        Assert.Equal(["sec", "delay_msec", "x"], data.Columns.Prepend(data.TimeColumn));
    }

    public void Dispose() => _folder.Dispose();

    private static string Stamp(int row, int perSecond) =>
        $"{1_700_000_000 + row / RowsPerSecond},{row % RowsPerSecond * (perSecond / RowsPerSecond)}";

    private Measurements Read(string names, Func<int, string> time)
    {
        IEnumerable<string> rows = Enumerable.Range(0, 60).Select(n => Invariant($"{time(n)},{Math.Sin(0.1 * n)}"));
        return Measurements.Load([_folder.Write("data.csv", string.Join('\n', rows.Prepend($"{names},x")))], new());
    }
}
