using Finde.Core.Data;
using Finde.Core.Sweeps;

namespace Finde.Tests.Core.Data;

public class GapTests
{
    private static readonly double[] Logarithmic =
    [
        .. Enumerable.Range(0, 41).Select(row => Math.Pow(10, row / 4.0 - 7)),
    ];

    [Fact]
    public void With_logarithmic_times_every_row_trains_and_is_scored()
    {
        (PlannedCell cell, Dataset data) = Plan(Logarithmic);

        Assert.Null(cell.SplitNote);
        Assert.Equal((3 * 41, 41), (data.Train.Rows, data.Test.Rows));
    }

    [Theory]
    [InlineData("long-steps=false")]
    [InlineData("recipe=paper")]
    public void Rows_that_are_left_out_are_counted_and_explained(string setting)
    {
        (PlannedCell cell, Dataset data) = Plan(Logarithmic, setting);

        Assert.Equal(3 * 23, data.Train.Rows);
        Assert.StartsWith(
            "90 of 205 rows (43.9%) are left out of training and of the scores, the earliest 0.0562 after",
            cell.SplitNote
        );
        Assert.EndsWith("long-steps: true uses them.", cell.SplitNote);
    }

    [Theory]
    [InlineData("long-steps=true")]
    [InlineData("seeds=1")]
    public void A_pause_in_the_recording_is_never_crossed_and_loses_no_row(string setting)
    {
        (PlannedCell cell, Dataset data) = Plan(
            [.. Enumerable.Range(0, 40).Select(row => 0.1 * row + (row < 20 ? 0 : 50))],
            setting
        );

        Assert.Null(cell.SplitNote);
        Assert.Equal(setting == "long-steps=true", cell.Settings.Data.LongSteps);
        Assert.Equal([19, 19], data.Test.Series.Select(series => series.Steps));
    }

    /// <summary>Five runs of dx/dt = −x², at these times.</summary>
    private static (PlannedCell Cell, Dataset Data) Plan(double[] times, params string[] settings)
    {
        double[] intervals = [.. times.Zip(times.Skip(1), (before, after) => after - before)];
        Series[] runs =
        [
            .. Enumerable.Range(1, 5).Select(run => new Series([.. times.Select(time => 1 / (run + time))], intervals)),
        ];
        var files = new DataCatalog(new Measurements("decay", ["x"], runs));
        SweepFile file = SweepFile.Parse($"dataset: {DataCatalog.InMemory}\ndenoise: false", "test", settings);
        PlannedCell cell = SweepPlanner.Plan(file, files: files).Cells.Single();
        return (cell, cell.Settings.Data.Load(hash => files.Contents[hash], default));
    }
}
