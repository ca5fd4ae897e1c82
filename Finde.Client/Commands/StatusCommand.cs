using System.CommandLine;
using Finde.Client.Connections;
using Finde.Client.Display;
using Finde.Core.Serialization;
using Finde.Grains.Sweeps;

namespace Finde.Client.Commands;

internal sealed class StatusCommand()
    : SweepViewCommand("status", "Show how far a sweep is, what runs, and what went wrong.", "status last")
{
    protected override async Task Show(ParseResult parsed, ISweepReader sweeps, string sweep)
    {
        Print(parsed, await sweeps.Status(sweep), status =>
            [
                $"{status.Sweep}: {status.State.Word()}",
                ProgressText.Summary(status),
                .. status.Waiting is null ? [] : new[] { status.Waiting },
                .. ProgressText.Stopped(status) is { } stopped ? Terminal.Wrap(stopped) : [],
                .. Columns.Align(status.Running.Select(ProgressText.Running), "  "),
                .. status.Searches.Select(ProgressText.Of).SelectMany(Terminal.Wrap),
                .. status.Problems.Select(ProgressText.Of).SelectMany(Terminal.Wrap),
            ]
        );
    }
}
