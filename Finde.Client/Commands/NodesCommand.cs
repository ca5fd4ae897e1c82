using System.CommandLine;
using Finde.Client.Connections;
using Finde.Client.Display;
using Finde.CommandLine;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Grains.Nodes;
using Finde.Grains.Sweeps;
using Finde.Silo.Hosting;
using Finde.Silo.Pages;

namespace Finde.Client.Commands;

internal sealed class NodesCommand()
    : ConnectedCommand(
        "nodes",
        "List the silos, their slots, and what runs where.",
        "nodes --cluster node1:30000 --keys ./keys"
    )
{
    /// <summary>Trials whose times show what a device's figures mean.</summary>
    private static readonly (string Name, string Sweep)[] Examples =
    [
        ("a small dense model", "dataset: fhn\nrecipe: fast"),
        ("the paper's KdV", "dataset: kdv\nrecipe: paper"),
    ];

    protected override HostingOptions Hosting(ParseResult parsed, DeviceRequest asked) =>
        new(asked) { AlwaysTimes = true };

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
            Slots = node.Info.UsableSlots,
            node.Info.MaxBusy,
            node.Info.Speeds,
            node.Info.Faults,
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
        string limit = info.MaxBusy is { } most ? $" of at most {most}" : "";
        string load = $"{ProgressText.Slots(info.UsableSlots)}, {node.Running.Length} busy{limit}";
        List<string> lines = [$"{info.Name} at {info.Gateway}: {load}, with {engines}{leaving}{numerics}"];
        lines.AddRange(ProgressText.Faults(info).Concat(info.Speeds.Select(Describe)).Select(line => "  " + line));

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

    private static string Describe(KeyValuePair<string, DeviceSpeed> device)
    {
        string Time((string Name, string Sweep) example)
        {
            TrialSettings settings = SweepPlanner.Plan(SweepFile.Parse(example.Sweep, "example", [])).Cells[0].Settings;
            double milliseconds = 1000 * device.Value.Seconds(TrialCost.Work(settings)) / settings.Iterations;
            return $"{Math.Round(milliseconds, milliseconds < 10 ? 2 : 0)} ms for {example.Name}";
        }

        return $"{device.Key}: an iteration takes {string.Join(", ", Examples.Select(Time))}";
    }
}
