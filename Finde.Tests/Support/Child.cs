using System.Diagnostics;
using System.Text;

namespace Finde.Tests.Support;

/// <summary>A process that a test started. Disposing of it kills it.</summary>
internal sealed class Child : IDisposable
{
    private readonly Process _process;
    private readonly StringBuilder _output = new();
    private readonly StringBuilder _error = new();

    public Child(
        string program,
        IEnumerable<string> arguments,
        IReadOnlyDictionary<string, string>? environment = null,
        string? folder = null
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            WorkingDirectory = folder ?? Path.GetTempPath(),
        };
        start
            .Environment.Keys.Where(key => key.StartsWith("FINDE_", StringComparison.Ordinal) || key == "COLUMNS")
            .ToList()
            .ForEach(key => start.Environment.Remove(key));
        environment?.ToList().ForEach(variable => start.Environment[variable.Key] = variable.Value);
        _process = Process.Start(start);
        _process.OutputDataReceived += (_, line) => Append(_output, line.Data);
        _process.ErrorDataReceived += (_, line) => Append(_error, line.Data);
        _process.BeginOutputReadLine();
        _process.BeginErrorReadLine();
        _process.StandardInput.Close();
    }

    public string Output => Read(_output);

    public string Error => Read(_error);

    public bool HasExited => _process.HasExited;

    public static string Host => Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet";

    /// <summary>One of the programs that were built beside the tests.</summary>
    public static string PathOf(string assembly) => Path.Join(AppContext.BaseDirectory, assembly + ".dll");

    public static Child Dotnet(
        string assembly,
        IEnumerable<string> arguments,
        IReadOnlyDictionary<string, string>? environment = null
    ) => new(Host, [PathOf(assembly), .. arguments], environment);

    public static Child Finde(params string[] arguments) => Dotnet("finde", arguments);

    public async Task<int> Exit()
    {
        await _process.WaitForExitAsync().WaitAsync(Eventually.Limit);
        return _process.ExitCode;
    }

    /// <summary>Waits for the end, checks the exit code, and returns what was written.</summary>
    public async Task<(string Output, string Error)> Ends(int code = 0)
    {
        using (this)
        {
            int actual = await Exit();
            Assert.True(actual == code, $"Exit code {actual}, not {code}.\n{Output}\n{Error}");
            return (Output, Error);
        }
    }

    public async Task Says(string text) =>
        Assert.Contains(
            text,
            await Eventually.Get(() => Task.FromResult(Output + Error), said => said.Contains(text) || HasExited)
        );

    public Task Signal(string name) => new Child("sh", ["-c", $"kill -s {name} {_process.Id}"]).Ends();

    public void Kill()
    {
        _process.Kill(entireProcessTree: true);
        _process.WaitForExit();
    }

    public void Dispose() => Kill();

    private static void Append(StringBuilder text, string? line)
    {
        lock (text)
        {
            text.Append(line is null ? "" : line + "\n");
        }
    }

    private static string Read(StringBuilder text)
    {
        lock (text)
        {
            return text.ToString();
        }
    }
}
