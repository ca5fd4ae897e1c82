using System.CommandLine;
using System.Net;
using Finde.Client.Connections;
using Finde.CommandLine;
using Finde.Core;
using Finde.Grains.Nodes;
using Finde.Grains.Sweeps;
using Finde.Silo.Hosting;
using Finde.Silo.Pages;

namespace Finde.Client.Commands;

internal sealed class ServeCommand : ConnectedCommand
{
    private static readonly TimeSpan RetryDelay = TimeSpan.FromMilliseconds(250);

    private readonly Option<int?> _port = new("--http-port")
    {
        HelpName = "PORT",
        Description = "For the pages, on 127.0.0.1. Default: any that is free.",
    };

    public ServeCommand()
        : base("serve", "Keep a home's silo and pages up, until Ctrl-C.", "serve --http-port 8080") => Add(_port);

    protected override HostingOptions Hosting(ParseResult parsed, DeviceRequest asked) =>
        parsed.GetValue(_port) is < 1 or > IPEndPoint.MaxPort
            ? throw new InputException($"--http-port must be from 1 to {IPEndPoint.MaxPort}.")
            : new(asked)
            {
                Serves = true,
                AlwaysTimes = true,
                HttpPort = parsed.GetValue(_port),
            };

    protected override async Task<int> Run(ParseResult parsed, CancellationToken cancellation)
    {
        HomeTarget target =
            FindTarget(parsed) as HomeTarget
            ?? throw new InputException(
                "serve is for a home; give --home. A cluster's silos serve its pages, and 'finde nodes' prints "
                    + "the links."
            );
        Connection connection = await Host(target, cancellation);
        await using var silo = (Home.HostedSilo)connection.Owner;
        var links = new
        {
            Sweeps = silo.Keys.Link(SweepPages.Address(silo.Node.Dashboard!)),
            Dashboard = silo.Keys.Link(silo.Node.Dashboard!),
        };
        Print(parsed, links, _ => [$"Sweeps: {links.Sweeps}", $"Dashboard: {links.Dashboard}"]);
        ConsoleApp.WriteMessage(
            $"Serving {target.Home.Folder} with {ProgressText.Slots(silo.Node.Slots)}. Other commands in this "
                + "home use this silo. Ctrl-C ends it."
        );
        await Task.Delay(Timeout.Infinite, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        return ExitCode.Done;
    }

    private static async Task<Connection> Host(HomeTarget target, CancellationToken cancellation)
    {
        for (int tries = 0; ; tries++)
        {
            if (await target.TryHost(cancellation) is { } connection)
            {
                return connection;
            }

            if (target.Home.IsServed)
            {
                throw new OperationException(
                    $"Another 'finde serve' has this home. 'finde nodes{target.Flags}' prints its links."
                );
            }

            if (tries == 0)
            {
                ConsoleApp.WriteMessage("Another finde runs this home's silo. This one takes over when it ends.");
            }

            await Task.Delay(RetryDelay, cancellation);
        }
    }
}
