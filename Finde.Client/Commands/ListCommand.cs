using System.CommandLine;
using Finde.Client.Connections;
using Finde.Client.Display;
using Finde.CommandLine;
using Finde.Core.Serialization;
using Finde.Grains.Sweeps;

namespace Finde.Client.Commands;

internal sealed class ListCommand()
    : ConnectedCommand("list", "List the sweeps, the latest last.", "list --format json")
{
    protected override async Task<int> Run(ParseResult parsed, CancellationToken cancellation)
    {
        await using ISweepReader reader = await ISweepReader.Open(FindTarget(parsed), Name, cancellation);
        SweepStatus[] sweeps = await reader.Statuses();
        var json = sweeps.Select(sweep => new
        {
            sweep.Sweep,
            sweep.Name,
            sweep.State,
            sweep.Submitted,
            sweep.Trials,
        });
        string none = $"No sweeps yet. Start one with 'finde run quickstart{reader.Target.Flags}'.";
        string[] headings = ["Sweep", "State", "Done", "Diverged", "Failed", "Submitted"];
        Print(parsed, json, _ =>
            sweeps.Length == 0 ? [none] : Columns.Fit(headings, sweeps.Select(Row), Terminal.OutputWidth)
        );
        return ExitCode.Done;
    }

    private static string[] Row(SweepStatus sweep) =>
        [
            sweep.Sweep,
            sweep.State.Word(),
            $"{sweep.Trials.Done}/{sweep.Trials.Total}",
            $"{sweep.Trials.Diverged}",
            $"{sweep.Trials.Failed}",
            $"{sweep.Submitted.ToLocalTime():yyyy-MM-dd HH:mm}",
        ];
}
