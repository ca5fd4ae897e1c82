using System.Data.Common;
using Finde.CommandLine;
using Finde.Core;
using Finde.Core.Engines;
using Finde.Core.Sweeps;
using Finde.Grains.Nodes;
using Finde.Grains.Sweeps;
using Finde.Silo.Hosting;
using Finde.Silo.Security;
using Finde.Silo.Storage;

namespace Finde.Client.Connections;

/// <summary>
/// Hosts the home's silo, or joins the process that does. If that one ends, connecting again takes over from it.
/// </summary>
internal sealed class HomeTarget(Home home, HostingOptions options) : Target
{
    /// <summary>Long enough for the other process to start, or to finish stopping.</summary>
    private static readonly TimeSpan Timeout = RunningSilo.ShutdownLimit + TimeSpan.FromSeconds(15);

    public Home Home => home;

    public HostingOptions Options { get; set; } = options;

    /// <summary>Takes the slots that a sweep was last run with, where no flag says otherwise.</summary>
    public void RecallDevices(string given)
    {
        using StoredSweeps? stored = StoredSweeps.TryOpen(home.DatabaseFile);
        DeviceRequest? earlier = stored?.Submission(SweepId.Resolve(given, stored.List(), Flags)).Devices;
        Options = Options with { Devices = Options.Devices.Over(earlier) };
    }

    public override async Task<Connection> Connect(CancellationToken cancellation)
    {
        for (
            DateTime deadline = DateTime.UtcNow + Timeout;
            DateTime.UtcNow < deadline;
            await Task.Delay(100, cancellation)
        )
        {
            if ((await TryHost(cancellation) ?? await TryJoin(cancellation)) is { } link)
            {
                return link;
            }
        }

        throw NoAnswer();
    }

    public string? WhyNoGpu() => Options.Devices.Gpus is [] ? "--gpus is none." : EngineRegistry.Torch.WhyNoGpu();

    public OperationException NoAnswer() =>
        new(
            $"Another finde holds the home {home.Folder} but does not answer. It may be suspended (try 'fg'). "
                + "End it, or choose another --home."
        );

    /// <summary>Null if another process hosts it.</summary>
    public async Task<Connection?> TryHost(CancellationToken cancellation)
    {
        try
        {
            if (await home.TryHost(Options, cancellation) is not { } hosted)
            {
                return null;
            }

            foreach (string fault in ProgressText.Faults(hosted.Node))
            {
                ConsoleApp.WriteMessage($"Warning: {fault}");
            }

            return new Connection(hosted.Grains, hosted.Keys, hosted, IsHost: true);
        }
        catch (DbException error)
        {
            throw new OperationException(
                $"{home.DatabaseFile} cannot be opened: "
                    + $"{error.Message} Check the disk's free space and the file, or choose another --home."
            );
        }
    }

    private async Task<Connection?> TryJoin(CancellationToken cancellation)
    {
        try
        {
            return home.Gateway() is { } gateway
                ? await Gateways.Connect([gateway.ToString()], ClusterKeys.Load(home.KeysFolder), cancellation)
                : null;
        }
        catch (Exception error) when (error is OperationException or InputException)
        {
            return null;
        }
    }
}
