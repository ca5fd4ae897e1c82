using Finde.Core.Data;
using Finde.Core.Serialization;
using Finde.Tests.Support;

namespace Finde.Tests.Core.Data;

public sealed class TextWriterTests
{
    private const int Tables = 160;

    [SkippableFact]
    public async Task What_pandas_and_NumPy_write_comes_back_with_its_names_and_values()
    {
        using var folder = new TempFolder();
        Python python = await Python.With("numpy", "pandas");

        await python.Run(Path.Join(AppContext.BaseDirectory, "Files", "write_text.py"), folder.Path, $"{Tables}");

        Assert.All(Enumerable.Range(0, Tables), seed =>
        {
            Written written = Json.Read<Written>(File.ReadAllText(folder[$"{seed}.json"]));
            Measurements data = Measurements.Load([folder[$"{seed}.txt"]]);

            Assert.Equal(written.Names, data.Columns);
            Assert.Equal(written.Step, data.Trajectories.MedianStep(), 1e-9);
            Assert.Equal(written.Series.Length, data.Trajectories.Series.Count);
            Assert.All(written.Series.Zip(data.Trajectories.Series), pair =>
                Assert.Equal(pair.First, pair.Second.States, (wanted, read) => Math.Abs(read / wanted - 1) < 1e-11)
            );
        });
    }

    private sealed record Written(string[] Names, double Step, double[][] Series);
}
