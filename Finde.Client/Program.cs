using System.CommandLine;
using Finde.Client.Commands;
using Finde.CommandLine;
using Finde.Grains.Isolation;

namespace Finde.Client;

internal static class Program
{
    public static RootCommand Commands() =>
        ExampleHelp.AddTo(
            new RootCommand("Finds what a system conserves, by sweeping FINDE models over the number of invariants.")
            {
                new RunCommand(),
                new ListCommand(),
                new StatusCommand(),
                new WatchCommand(),
                new TableCommand(),
                new LossesCommand(),
                new ReportCommand(),
                new SummaryCommand(),
                new CancelCommand(),
                new RetryCommand(),
                new DeleteCommand(),
                new InspectCommand(),
                new DiscoverCommand(),
                new FormulasCommand(),
                new PredictCommand(),
                new ExportCommand(),
                new EvaluateCommand(),
                new DemoCommand(),
                new ServeCommand(),
                new NodesCommand(),
                new KeysCommand(),
                new DoctorCommand(),
                new BenchCommand(),
            }
        );

    private static Task<int> Main(string[] arguments) =>
        AttemptProcess.TryServe(arguments)
            ? Task.FromResult(ExitCode.Done)
            : ConsoleApp.Run(Commands(), arguments is [] ? ["--help"] : arguments);
}
