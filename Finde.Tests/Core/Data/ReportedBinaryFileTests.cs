using System.Text.Json.Nodes;
using Finde.Core;
using Finde.Core.Data;

namespace Finde.Tests.Core.Data;

/// <summary>Files that version 1.1.0 misread. expected.json has each column's least, greatest and mean value.</summary>
public class ReportedBinaryFileTests
{
    private static readonly string Folder = Path.Join(AppContext.BaseDirectory, "Files", "binary", "reported");
    private static readonly JsonObject Expected = JsonNode
        .Parse(File.ReadAllText(Path.Join(Folder, "expected.json")))
        .AsObject();

    public static TheoryData<string> Files => [.. Expected.Select(file => file.Key)];

    [Theory]
    [MemberData(nameof(Files))]
    public void A_file_gives_the_values_that_were_saved(string name)
    {
        JsonNode expected = Expected[name];
        double dt = (double)expected["dt"];
        bool hasTime = !name.EndsWith(".npy", StringComparison.Ordinal);

        Measurements data = Measurements.Load([Path.Join(Folder, name)], new() { Dt = hasTime ? null : dt });

        double[][] rows = [.. data.Trajectories.Series.SelectMany(series => series.States.Chunk(data.Columns.Count))];
        var columns = data.Columns.Select((_, column) => rows.Select(row => row[column])).OrderBy(Enumerable.Average);
        Assert.Equal(((int)expected["series"], (int)expected["rows"]), (data.Trajectories.Series.Count, rows.Length));
        Assert.Equal(dt, data.Trajectories.MedianStep(), 1e-12);
        Assert.Equal(
            expected["columns"].AsArray().SelectMany(column => column.AsArray().GetValues<double>()),
            columns.SelectMany(column => new[] { column.Min(), column.Max(), column.Average() }),
            (right, read) => Math.Abs(right - read) < 1e-6
        );
        Assert.All(data.NoiseLevels, noise => Assert.InRange(noise, 0, 0.05));
    }

    [Theory]
    [InlineData("virtual.h5", "'u' is a virtual dataset")]
    [InlineData("filter-szip.h5", "'u' is stored with the filter szip")]
    [InlineData("filter-blosc.h5", "'u' is stored with the filter 'blosc'")]
    [InlineData("hollow.h5", "'u' is an array that was declared but never written")]
    public void What_is_not_read_is_refused_by_name(string name, string cause) =>
        Assert.Contains(
            cause,
            Assert.Throws<InputException>(() => Measurements.Load([Path.Join(Folder, name)])).Message
        );
}
