using Finde.Tests.Support;

namespace Finde.Tests.Client;

/// <summary>Runs each file of python/tests against the programs that were built beside these tests.</summary>
[Trait("Needs", "Server")]
[Trait("Takes", "Minutes")]
public sealed class PythonPackageTests
{
    private static readonly string[] Modules =
    [
        .. "hatchling ipykernel nbclient pandas pyarrow pytest scipy sympy tqdm xarray".Split(' '),
    ];

    public static TheoryData<string> Files =>
        [.. Directory.GetFiles(Folder, "test_*.py").Select(Path.GetFileName).Order()];

    private static string Folder
    {
        get
        {
            var above = new DirectoryInfo(AppContext.BaseDirectory);
            while (!File.Exists(Path.Join(above.FullName, "Finde.sln")))
            {
                above = above.Parent;
            }

            return Path.Join(above.FullName, "python", "tests");
        }
    }

    [SkippableTheory]
    [MemberData(nameof(Files))]
    public async Task The_packages_own_tests_pass(string file)
    {
        Python python = await Python.With(Modules);
        using var temporary = new TempFolder();

        // The launchers `finde` and `finde-silo` look for .NET only in the usual places.
        string runtime = Path.GetDirectoryName(typeof(object).Assembly.Location);
        Dictionary<string, string> variables = new()
        {
            ["FINDE_PROGRAMS"] = AppContext.BaseDirectory,
            ["DOTNET_ROOT"] = Path.GetFullPath(Path.Join(runtime, "..", "..", "..")),
        };
        string[] pytest = ["-m", "pytest", "-q", "-p", "no:cacheprovider", "--basetemp", temporary["pytest"]];

        (string output, _) = await python.Start([.. pytest, Path.Join(Folder, file)], variables).Ends();

        Assert.Matches(@"\d+ passed", output);
    }
}
