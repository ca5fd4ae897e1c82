using Finde.Silo.Hosting;

namespace Finde.Silo;

internal static class Program
{
    private static Task<int> Main(string[] arguments) => CommandLine.Run(SiloCommand.Create(), arguments);
}
