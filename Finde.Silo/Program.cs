using Finde.CommandLine;
using Finde.Silo.Commands;

namespace Finde.Silo;

internal static class Program
{
    private static Task<int> Main(string[] arguments) => ConsoleApp.Run(SiloCommand.Create(), arguments);
}
