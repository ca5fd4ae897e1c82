using System.CommandLine;
using Finde.Client.Connections;
using Finde.Reports.Pages;

namespace Finde.Client.Commands;

internal sealed class SummaryCommand()
    : SweepViewCommand(
        "summary",
        "Print a verdict or a table as HTML, for a notebook or a page of your own.",
        "summary last",
        ["html"]
    )
{
    protected override async Task Show(ParseResult parsed, ISweepReader sweeps, string sweep) =>
        await Console.Out.WriteLineAsync(ResultFragment.Of(await sweeps.Report(sweep)).ToString());
}
