using System.CommandLine;
using Finde.Client.Connections;
using Finde.Client.Display;
using Finde.CommandLine;
using Finde.Core.Serialization;
using Finde.Grains;
using Finde.Grains.Sweeps;

namespace Finde.Client.Commands;

internal sealed class StatusCommand()
    : SweepCommand("status", "Show how far a sweep is, what runs, and what went wrong.", "status last")
{
    protected override async Task<int> Run(
        ParseResult parsed,
        Session session,
        string sweep,
        CancellationToken cancellation
    )
    {
        Print(parsed, await session.Call(grains => grains.Sweep(sweep).Status()), status =>
            [
                $"{status.Sweep}: {status.State.Word()}",
                ProgressText.Summary(status),
                .. status.Waiting is null ? [] : new[] { status.Waiting },
                .. Columns.Align(status.Running.Select(ProgressText.Running), "  "),
                .. status.Searches.Select(ProgressText.Of).SelectMany(Terminal.Wrap),
                .. status.Problems.Select(ProgressText.Of).SelectMany(Terminal.Wrap),
            ]
        );
        return ExitCode.Done;
    }
}
