namespace Finde.Tests.Support;

/// <summary>A Python that has the modules which a test needs. The test must be skippable.</summary>
internal sealed class Python(string program)
{
    /// <summary>It looks for the modules without importing them, which would take seconds.</summary>
    private const string Probe =
        "import importlib.util, sys; "
        + "sys.exit(sys.version_info < (3, 10) or not all(map(importlib.util.find_spec, sys.argv[1:])))";

    /// <summary>The one that FINDE_PYTHON names if that has the modules, or else the first on the path that does.</summary>
    public static async Task<Python> With(params string[] modules)
    {
        string named = Environment.GetEnvironmentVariable("FINDE_PYTHON");
        IEnumerable<string> programs = Tools.Find(["python3", "python", "python.exe"]).Prepend(named);
        Python found = null;
        foreach (string program in programs.Where(File.Exists))
        {
            using var probe = new Child(program, ["-c", Probe, .. modules]);
            if (await probe.Exit() == 0)
            {
                found = new Python(program);
                break;
            }
        }

        string needs = $"Python 3.10 or later with {string.Join(", ", modules)}";
        Tools.SkipUnless(found is not null, $"This test needs {needs}. Name one in FINDE_PYTHON.");
        return found;
    }

    /// <summary>Runs the interpreter with these arguments, checks that it succeeds, and returns its output.</summary>
    public async Task<string> Run(params string[] arguments) => (await Start(arguments).Ends()).Output;

    public Child Start(IEnumerable<string> arguments, IReadOnlyDictionary<string, string>? variables = null)
    {
        // Other tests run beside this one, and the checkout must stay clean.
        Dictionary<string, string> environment = new(variables ?? new Dictionary<string, string>())
        {
            ["OMP_NUM_THREADS"] = "1",
            ["PYTHONDONTWRITEBYTECODE"] = "1",
            ["PYTHONUTF8"] = "1",
        };
        return new Child(program, arguments, environment);
    }
}
