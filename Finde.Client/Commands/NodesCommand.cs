using System.CommandLine;
using Finde.Client.Connections;
using Finde.Client.Display;
using Finde.CommandLine;
using Finde.Core.Trials;
using Finde.Grains.Nodes;
using Finde.Grains.Sweeps;
using Finde.Silo.Pages;

namespace Finde.Client.Commands;

internal sealed class NodesCommand()
    : ConnectedCommand(
        "nodes",
        "List the silos, their slots, and what runs where.",
        "nodes --cluster node1:30000 --keys ./keys"
    )
{
    protected override async Task<int> Run(ParseResult parsed, CancellationToken cancellation)
    {
        await using Session session = await Session.Open(FindTarget(parsed), cancellation);
        NodeReport[] nodes = await session.Nodes();

        // An embedded silo that exists only for this command has no dashboard to visit. JSON, which gets stored, has no token.
        IEnumerable<string> Lines(NodeReport node) =>
            [
                $"{node.Info.Name} at {node.Info.Gateway}: {ProgressText.Slots(node.Info.Slots)}, {node.Running.Length} busy{(node.Draining ? ", leaving" : "")}"
                    + (
                        node.Info.Numerics == TrialKey.NumericsVersion
                            ? ""
                            : $", numerics version {node.Info.Numerics} (this finde has {TrialKey.NumericsVersion})"
                    ),
                .. session.Connection.IsHost
                    ? []
                    : new[] { node.Info.Dashboard!, SweepPages.Address(node.Info.Dashboard!) }.Select(page =>
                        "  " + session.Connection.Keys.Link(page)
                    ),
                .. Columns.Align(
                    node.Running.Select(trial =>
                        (string[])[trial.Device, trial.Sweep, trial.Label, ProgressText.Progress(trial)]
                    ),
                    "  "
                ),
            ];
        Print(
            parsed,
            nodes.Select(node => new
            {
                node.Info.Name,
                node.Info.Gateway,
                node.Info.Dashboard,
                node.Info.Numerics,
                node.Info.Slots,
                node.Draining,
                node.Running,
            }),
            _ => nodes.SelectMany(Lines)
        );
        return ExitCode.Done;
    }
}
