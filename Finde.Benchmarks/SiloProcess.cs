using System.Collections.Concurrent;
using System.Diagnostics;
using System.Text.RegularExpressions;
using Finde.CommandLine;
using Finde.Silo.Commands;
using Finde.Silo.Network;

namespace Finde.Benchmarks;

/// <summary>A silo in a process of its own, which is started again whenever it has ended.</summary>
/// <param name="finished">Receives each trial that it reports as finished.</param>
internal sealed partial class SiloProcess(string name, string[] flags, ConcurrentBag<string> finished) : IDisposable
{
    /// <summary>The first argument with which this program is a silo.</summary>
    public const string Verb = "silo";

    private static readonly TimeSpan Pace = TimeSpan.FromMilliseconds(10);

    private readonly int[] _ports = LocalPorts.Free(3);
    private Process? _process;

    public string Name => name;

    public string Gateway => $"127.0.0.1:{_ports[1]}";

    public static Task<int> Serve(string[] arguments) =>
        ConsoleApp.Run(SiloCommand.Create(setup => setup with { Runner = new PacedRunner(Pace) }), arguments);

    public void KeepRunning()
    {
        if (_process is { HasExited: false })
        {
            return;
        }

        string[] arguments =
        [
            Verb,
            "--name",
            name,
            "--port",
            $"{_ports[0]}",
            "--gateway-port",
            $"{_ports[1]}",
            "--http-port",
            $"{_ports[2]}",
            .. flags,
        ];
        var start = new ProcessStartInfo(Path.Join(AppContext.BaseDirectory, "Finde.Benchmarks"), arguments)
        {
            RedirectStandardError = true,
            RedirectStandardOutput = true,
        };
        _process?.Dispose();
        _process = Process.Start(start)!;
        _process.ErrorDataReceived += (_, line) =>
        {
            if (FinishedTrial().Match(line.Data ?? "") is { Success: true } match)
            {
                finished.Add(match.Groups[1].Value);
            }
        };
        _process.BeginErrorReadLine();
        _process.BeginOutputReadLine();
    }

    public async Task Signal(string signal)
    {
        using Process kill = Process.Start("sh", ["-c", $"kill -s {signal} {_process!.Id}"]);
        await kill.WaitForExitAsync();
    }

    public void Dispose()
    {
        _process?.Kill();
        _process?.WaitForExit();
        _process?.Dispose();
    }

    [GeneratedRegex("Finished in .*Trial: \"(\\w+)\"")]
    private static partial Regex FinishedTrial();
}
