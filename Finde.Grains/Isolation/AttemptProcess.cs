using System.Diagnostics;
using System.Reflection;
using System.Runtime.InteropServices;
using Finde.Core.Engines;
using Finde.Core.Sources;
using Finde.Core.Trials;
using static Finde.Grains.Isolation.AttemptMessage;

namespace Finde.Grains.Isolation;

/// <summary>The silo's own program, started again to run one attempt. <see cref="IsolatedRunner"/> directs it.</summary>
internal static class AttemptProcess
{
    private const string Flag = "--isolated-attempt";

    /// <summary>The highest value, so that Linux ends this process first when memory runs out.</summary>
    private const string FirstToBeKilled = "1000";

    /// <summary>Whether this program has <see cref="TryServe"/> in its entry point.</summary>
    public static bool CanStart { get; private set; }

    /// <summary>Runs the attempt and returns true, if that is what the program was started for.</summary>
    /// <param name="create">Makes a test's runner in place of the real one.</param>
    public static bool TryServe(string[] arguments, Func<ITrialRunner>? create = null)
    {
        CanStart = true;
        if (arguments is not [Flag])
        {
            return false;
        }

        // Ctrl-C reaches the whole process group. The silo decides what becomes of the attempt.
        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, signal => signal.Cancel = true);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, signal => signal.Cancel = true);
        OfferToOomKiller();
        Console.SetOut(Console.Error);
        Serve(Console.OpenStandardInput(), new BufferedStream(Console.OpenStandardOutput()), create);
        return true;
    }

    public static Process Start()
    {
        string program = Environment.ProcessPath!;
        bool isShared = Path.GetFileNameWithoutExtension(program) == "dotnet";
        string[] arguments = isShared ? [Assembly.GetEntryAssembly()!.Location, Flag] : [Flag];
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        start.Environment[EngineRegistry.LibTorchVariable] = EngineRegistry.Torch.InstalledFolder;
        return Process.Start(start)!;
    }

    private static void Serve(Stream fromSilo, Stream toSilo, Func<ITrialRunner>? create)
    {
        if (Read(fromSilo) is not var (start, checkpoint))
        {
            return;
        }

        byte[]? content = Read(fromSilo)?.Bytes;
        byte[]? inherited = Read(fromSilo)?.Bytes;
        var stop = new CancellationTokenSource();
        new Thread(() => Obey(fromSilo, stop)) { IsBackground = true }.Start();

        ContentReader readContent = hash => content ?? DataSettings.NoContent(hash);
        ITrialRunner runner = create?.Invoke() ?? new TrialRunner(TimeProvider.System, readContent, _ => inherited);
        try
        {
            var relay = new Relay(toSilo);
            (TrialResult result, byte[] model) = runner.Run(
                start.Settings!,
                start.Text!,
                checkpoint,
                relay,
                stop.Token
            );
            new AttemptMessage(Subject.Result) { Result = result }.Write(toSilo, model);
        }
        catch (Exception error)
        {
            Describe(error).Write(toSilo);
        }
    }

    private static AttemptMessage Describe(Exception error) =>
        error switch
        {
            DeviceMemoryException memory => new(Subject.OutOfMemory)
            {
                Text = error.Message,
                MayFitAlone = memory.MayFitAlone,
            },
            EngineUnavailableException => new(Subject.EngineUnavailable) { Text = error.Message },
            _ => new(Subject.Error) { Text = error.Message },
        };

    /// <summary>The process must not outlive its silo.</summary>
    private static void Obey(Stream fromSilo, CancellationTokenSource stop)
    {
        while (Read(fromSilo) is not null)
        {
            stop.Cancel();
        }

        Process.GetCurrentProcess().Kill();
    }

    private static void OfferToOomKiller()
    {
        try
        {
            if (OperatingSystem.IsLinux())
            {
                File.WriteAllText("/proc/self/oom_score_adj", FirstToBeKilled);
            }
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            // The kernel then picks the largest process, which is most likely this one too.
        }
    }

    private sealed class Relay(Stream toSilo) : ITrialObserver
    {
        public void Progress(int iteration, double? loss) =>
            new AttemptMessage(Subject.Progress) { Iteration = iteration, Loss = loss }.Write(toSilo);

        public void Save(byte[] checkpoint) => new AttemptMessage(Subject.Checkpoint).Write(toSilo, checkpoint);

        /// <summary>A process that may abort passes nothing to other trials.</summary>
        public void OfferDraft(byte[] checkpoint) { }

        public void Warn(string message) => new AttemptMessage(Subject.Warning) { Text = message }.Write(toSilo);
    }
}
