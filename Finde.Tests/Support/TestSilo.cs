using Finde.CommandLine;
using Finde.Grains.Isolation;
using Finde.Silo.Commands;
using Finde.Silo.Hosting;

namespace Finde.Tests.Support;

/// <summary>
/// finde-silo with a <see cref="ScriptedRunner"/>, and with whatever devices and numerics version a test declares.
/// </summary>
internal static class TestSilo
{
    public const string SlotsVariable = "TEST_SLOTS";
    public const string NumericsVariable = "TEST_NUMERICS";
    public const string HoldsVariable = "TEST_HOLDS";

    /// <summary>A trial of 100 iterations lasts two seconds.</summary>
    private const int MillisecondsPerIteration = 20;

    private static Task<int> Main(string[] arguments) =>
        AttemptProcess.TryServe(arguments, NewRunner) ? Task.FromResult(ExitCode.Done) : Serve(arguments);

    private static ScriptedRunner NewRunner() =>
        new(MillisecondsPerIteration, Environment.GetEnvironmentVariable(HoldsVariable));

    private static Task<int> Serve(string[] arguments) =>
        ConsoleApp.Run(
            SiloCommand.Create(setup =>
                setup with
                {
                    Runner = NewRunner(),
                    Slots = new Slots(
                        Environment
                            .GetEnvironmentVariable(SlotsVariable)
                            .Split(',', StringSplitOptions.RemoveEmptyEntries)
                    ),
                    Numerics = int.Parse(Environment.GetEnvironmentVariable(NumericsVariable)),
                }
            ),
            arguments
        );
}
