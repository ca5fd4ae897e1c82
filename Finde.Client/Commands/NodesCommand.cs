using System.CommandLine;
using Finde.Client.Connections;
using Finde.Client.Display;
using Finde.CommandLine;
using Finde.Core.Serialization;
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
        Print(parsed, nodes.Select(ToJson), _ => nodes.SelectMany(node => Lines(node, session.Connection)));
        return ExitCode.Done;
    }

    /// <summary>JSON gets stored, so it has no token.</summary>
    private static object ToJson(NodeReport node) =>
        new
        {
            node.Info.Name,
            node.Info.Gateway,
            node.Info.Dashboard,
            node.Info.Numerics,
            node.Info.Slots,
            node.Info.Engines,
            node.Draining,
            node.Running,
        };

    private static List<string> Lines(NodeReport node, Connection connection)
    {
        NodeInfo info = node.Info;
        string engines = string.Join(" and ", info.Engines.Select(engine => engine.Word()));
        string leaving = node.Draining ? ", leaving" : "";
        string numerics =
            info.Numerics == TrialKey.NumericsVersion
                ? ""
                : $", numerics version {info.Numerics} (this finde has {TrialKey.NumericsVersion})";
        string load = $"{ProgressText.Slots(info.Slots)}, {node.Running.Length} busy";
        List<string> lines = [$"{info.Name} at {info.Gateway}: {load}, with {engines}{leaving}{numerics}"];

        // An embedded silo that exists only for this command has no dashboard to visit.
        if (!connection.IsHost)
        {
            lines.Add("  " + connection.Keys.Link(connection.Dashboard(info)));
            lines.Add("  " + connection.Keys.Link(SweepPages.Address(connection.Dashboard(info))));
        }

        static string[] Row(RunningTrial trial) =>
            [trial.Device, trial.Sweep, trial.Label, ProgressText.Progress(trial)];

        return [.. lines, .. Columns.Align(node.Running.Select(Row), "  ")];
    }
}
