using System.Globalization;
using Finde.Core.Data;
using Finde.Tests.Support;

namespace Finde.Tests.Core.Data;

public sealed class DatePartsTests : IDisposable
{
    private const double Hour = 3600;
    private const double Day = 24 * Hour;

    private static readonly DateTime Start = new(2020, 12, 30);

    private readonly TempFolder _folder = new();

    [Theory]
    [InlineData("year,month,day", "yyyy,MM,dd", Day)]
    [InlineData("Day,Month,Year", "dd,MM,yyyy", 3 * Day)]
    [InlineData("YY,MM,DD,hh,mm", "yyyy,MM,dd,HH,mm", 1.5 * Hour)]
    [InlineData("yr,mo,dy,hr,min,sec", "yyyy,MM,dd,HH,mm,ss.f", 7.5)]
    [InlineData("day,month,year,time", "dd,MM,yyyy,HH:mm", Hour)]
    public void The_parts_of_a_date_are_one_time_and_no_state(string names, string format, double step)
    {
        Measurements data = Read(names, n => Print(Start.AddSeconds(n * step), format));

        Assert.Equal(["prey"], data.Columns);
        Assert.All(Assert.Single(data.Trajectories.Series).Intervals, interval => Assert.Equal(step, interval));
        Assert.Empty(data.Warnings);
    }

    [Fact]
    public void Months_have_the_calendars_lengths()
    {
        Measurements data = Read("Year,Month", n => $"{2000 + n / 12},{1 + n % 12}");

        Assert.Equal("Year-Month", data.TimeColumn);
        Assert.Equal([31 * Day, 29 * Day, 31 * Day], Assert.Single(data.Trajectories.Series).Intervals[..3]);
    }

    [Theory]
    [InlineData("year,month,day,decimal date", "yyyy,MM,dd", "year-month-day")]
    [InlineData("date,doy", "yyyy-MM-dd", "date")]
    public void A_number_that_restates_the_date_is_neither_the_time_nor_state(string names, string format, string time)
    {
        Measurements data = Read(names, n => $"{Print(Start.AddDays(n), format)},{n}");

        Assert.Equal([time, "prey"], data.Columns.Prepend(data.TimeColumn));
    }

    [Fact]
    public void Days_that_a_running_clock_leaves_out_are_not_lost()
    {
        DateTime At(int n) => Start.AddHours(n).AddDays(n < 30 ? 0 : 5);

        Measurements data = Read("year,month,day,time", n => Print(At(n), "yyyy,MM,dd,HH:mm"));

        Assert.Equal(5 * Day + Hour, data.Trajectories.Series.SelectMany(series => series.Intervals).Max());
    }

    [Fact]
    public void A_flag_keeps_a_part_as_it_is()
    {
        Measurements data = Read("year,month", n => $"{2000 + n / 12},{1 + n % 12}", "--series year --time month");

        Assert.Equal((5, 1), (data.Trajectories.Series.Count, data.Trajectories.MedianStep()));
    }

    [Fact]
    public void A_day_that_runs_on_past_its_month_is_the_time_by_itself()
    {
        Measurements data = Read("year,month,day", n => $"{Print(Start.AddDays(n), "yyyy,MM")},{n}");

        Assert.Equal(("day", 1), (data.TimeColumn, data.Trajectories.MedianStep()));
    }

    public void Dispose() => _folder.Dispose();

    private static string Print(DateTime date, string format) => date.ToString(format, CultureInfo.InvariantCulture);

    private Measurements Read(string names, Func<int, string> date, string flags = "")
    {
        IEnumerable<string> rows = Enumerable.Range(0, 60).Select(n => $"{date(n)},{2 + Math.Sin(0.1 * n)}");
        string path = _folder.Write("data.csv", string.Join('\n', rows.Prepend($"{names},prey")));
        return Measurements.Load([path], Typed.Options(flags));
    }
}
