using Finde.Core;
using Finde.Core.Data;
using Finde.Tests.Support;

namespace Finde.Tests.Core.Data;

/// <summary>Files/differential writes random files with each format's own library, and judges how they were read.</summary>
public sealed class DifferentialTests : IDisposable
{
    /// <summary>Of each format. The benchmark "readers" tries thousands.</summary>
    private const string Count = "60";

    private readonly TempFolder _folder = new();

    [SkippableFact]
    public async Task Random_binary_files_read_as_their_libraries_read_them_or_are_refused_by_name()
    {
        Python python = await Python.With("h5py", "netCDF4", "numpy", "pandas", "pyarrow", "scipy", "xarray");
        string program = Path.Join(AppContext.BaseDirectory, "Files", "differential");
        await python.Run(program, "write", _folder["all"], Count, "0");

        foreach (string path in Directory.GetFiles(_folder["all"], "*.data"))
        {
            try
            {
                ReadOptions options = new() { Dt = path.EndsWith("untimed.data", StringComparison.Ordinal) ? 1 : null };
                File.WriteAllBytes(path + ".read", Measurements.Load([path], options).ToBytes());
            }
            catch (InputException refusal)
            {
                File.WriteAllText(path + ".refused", refusal.Message);
            }
        }

        string tally = await python.Run(program, "judge", _folder["all"]);
        Assert.Equal(
            5,
            tally.Split('\n').Count(line => line.TrimEnd().EndsWith(", 0 wrong", StringComparison.Ordinal))
        );
    }

    public void Dispose() => _folder.Dispose();
}
