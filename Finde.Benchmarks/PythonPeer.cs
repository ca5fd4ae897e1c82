using System.Diagnostics;
using Finde.CommandLine;
using Finde.Core.Serialization;

namespace Finde.Benchmarks;

/// <summary>A script beside this program, which exchanges lines of JSON with it until it is disposed.</summary>
internal sealed class PythonPeer(string python, string script) : IDisposable
{
    private readonly Process _process = Process.Start(
        new ProcessStartInfo(python, [Path.Join(AppContext.BaseDirectory, script)])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        }
    )!;

    public void Send<T>(T message) => _process.StandardInput.WriteLine(Json.Write(message));

    public T Receive<T>() =>
        Json.Read<T>(_process.StandardOutput.ReadLine() ?? throw new OperationException($"{script} did not answer."));

    public void Dispose()
    {
        _process.StandardInput.Close();
        _process.WaitForExit();
        _process.Dispose();
    }
}
