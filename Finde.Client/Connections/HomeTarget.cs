using System.Data.Common;
using Finde.CommandLine;
using Finde.Core;
using Finde.Silo.Hosting;
using Finde.Silo.Security;

namespace Finde.Client.Connections;

/// <summary>
/// Hosts the home's silo, or joins the process that does. If that one ends, connecting again takes over from it.
/// </summary>
internal sealed class HomeTarget(Home home, int? cpuSlots) : Target
{
    /// <summary>Long enough for the other process to start, or to finish stopping.</summary>
    private static readonly TimeSpan Timeout = RunningSilo.ShutdownLimit + TimeSpan.FromSeconds(15);

    public Home Home => home;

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

        throw new OperationException(
            $"Another finde holds the home {home.Folder} but does not answer. It may be suspended (try 'fg'), "
                + "or on another machine. End it, or choose another --home."
        );
    }

    private async Task<Connection?> TryHost(CancellationToken cancellation)
    {
        try
        {
            return await home.TryHost(cpuSlots, cancellation) is { } hosted
                ? new Connection(hosted.Grains, hosted.Keys, hosted, IsHost: true)
                : null;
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
