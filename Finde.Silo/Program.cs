using Finde.CommandLine;
using Finde.Grains.Isolation;
using Finde.Silo.Commands;

namespace Finde.Silo;

internal static class Program
{
    private static Task<int> Main(string[] arguments) =>
        AttemptProcess.TryServe(arguments)
            ? Task.FromResult(ExitCode.Done)
            : ConsoleApp.Run(SiloCommand.Create(), arguments);
}
