using System.Diagnostics;
using Finde.Core.Engines;
using Finde.Core.Text;
using Finde.Core.Trials;
using Finde.Grains.Archive;
using Finde.Grains.Trials;
using static Finde.Grains.Isolation.AttemptMessage;

namespace Finde.Grains.Isolation;

/// <summary>
/// Runs an attempt in an <see cref="AttemptProcess"/>, so that an abort in native code, or the kernel's answer to a
/// lack of memory, ends that attempt and not the silo. The numbers are the same.
/// </summary>
internal sealed class IsolatedRunner(IDataStore data, ITrialLedger ledger) : ITrialRunner
{
    /// <summary>The exit code after SIGKILL, which is what Linux sends when memory runs out.</summary>
    private const int Killed = 128 + 9;

    public (TrialResult Result, byte[] Model) Run(
        TrialSettings settings,
        string device,
        byte[]? checkpoint,
        ITrialObserver observer,
        CancellationToken cancellation
    )
    {
        byte[]? content = settings.Data.Content is { } hash ? IDataStore.Reader(data.ReadPart)(hash) : null;
        byte[]? inherited = settings.From is { } source ? ledger.ReadModel(source).GetAwaiter().GetResult() : null;
        using Process process = AttemptProcess.Start();
        try
        {
            Task<string> lastWords = process.StandardError.ReadToEndAsync(CancellationToken.None);
            Stream toProcess = process.StandardInput.BaseStream;
            new AttemptMessage(Subject.Start) { Settings = settings, Text = device }.Write(toProcess, checkpoint);
            new AttemptMessage(Subject.Input).Write(toProcess, content);
            new AttemptMessage(Subject.Input).Write(toProcess, inherited);
            using var stop = cancellation.Register(() => new AttemptMessage(Subject.Stop).Write(toProcess));

            (AttemptMessage Message, byte[]? Bytes)? last = Follow(process.StandardOutput.BaseStream, observer);
            if (last is ({ Result: { } result }, { } model))
            {
                return (result, model);
            }

            cancellation.ThrowIfCancellationRequested();
            throw last is null ? Death(process, lastWords) : Rebuild(last.Value.Message);
        }
        finally
        {
            process.Kill();
            process.WaitForExit();
        }
    }

    /// <summary>Passes the attempt's news on, and returns the message that ends it.</summary>
    private static (AttemptMessage Message, byte[]? Bytes)? Follow(Stream fromProcess, ITrialObserver observer)
    {
        while (Read(fromProcess) is var (message, bytes))
        {
            switch (message.About)
            {
                case Subject.Progress:
                    observer.Progress(message.Iteration, message.Loss);
                    break;
                case Subject.Checkpoint:
                    observer.Save(bytes!);
                    break;
                case Subject.Warning:
                    observer.Warn(message.Text!);
                    break;
                default:
                    return (message, bytes);
            }
        }

        return null;
    }

    private static Exception Rebuild(AttemptMessage error) =>
        error.About switch
        {
            Subject.OutOfMemory => new DeviceMemoryException(error.Text!, error.MayFitAlone),
            Subject.EngineUnavailable => new EngineUnavailableException(error.Text!),
            _ => new InvalidOperationException(error.Text),
        };

    private static Exception Death(Process process, Task<string> lastWords)
    {
        process.WaitForExit();
        if (process.ExitCode == Killed)
        {
            string killed = "its process was killed, most likely for lack of memory. Try a smaller batch or width.";
            return new DeviceMemoryException(killed, mayFitAlone: true);
        }

        // A C++ abort names the exception's type on one line, and gives its message on the next.
        string[] lines = lastWords.GetAwaiter().GetResult().Split('\n', StringSplitOptions.RemoveEmptyEntries);
        string words = string.Join(' ', lines.Take(2).Select(line => line.FirstLine()));
        return new InvalidOperationException($"its process ended with exit code {process.ExitCode}. {words}".Trim());
    }
}
