using System.Diagnostics;
using Finde.CommandLine;
using Finde.Core;
using Finde.Core.Data;

namespace Finde.Benchmarks;

/// <summary>The differential test of the binary readers, on thousands of files that the test suite does not try.</summary>
internal static class ReadersBenchmark
{
    private const string Script = "Finde.Tests/Files/differential";
    private const string FilesOfEachFormat = "2000";
    private const string FirstSeed = "100000";

    /// <param name="python">One that has h5py, netCDF4, pandas, pyarrow, SciPy and xarray.</param>
    public static void Run(string python)
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("finde-readers-");
        try
        {
            RunScript(python, "write", folder.FullName, FilesOfEachFormat, FirstSeed);
            Array.ForEach(Directory.GetFiles(folder.FullName, "*.data"), Read);
            RunScript(python, "judge", folder.FullName);
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static void Read(string path)
    {
        bool isUntimed = path.EndsWith("untimed.data", StringComparison.Ordinal);
        try
        {
            Measurements data = Measurements.Load([path], new() { Dt = isUntimed ? 1 : null });
            File.WriteAllBytes(path + ".read", data.ToBytes());
        }
        catch (InputException error)
        {
            File.WriteAllText(path + ".refused", error.Message);
        }
    }

    private static void RunScript(string python, params string[] arguments)
    {
        using var process = Process.Start(python, ["-B", Script, .. arguments]);
        process.WaitForExit();
        if (process.ExitCode != 0)
        {
            throw new OperationException($"{Script} {arguments[0]} failed.");
        }
    }
}
