using System.CommandLine;
using System.Data.Common;
using System.Net.Sockets;
using Finde.CommandLine;
using Finde.Core;
using Finde.Core.Engines;
using Finde.Grains.Sweeps;
using Finde.Silo.Hosting;
using Finde.Silo.Network;
using Npgsql;
using Serilog.Core;

namespace Finde.Silo.Commands;

/// <summary><c>finde-silo</c>: one node of a cluster, until it is told to stop.</summary>
internal static class SiloCommand
{
    /// <summary>How long a database that is still starting is waited for.</summary>
    private static readonly TimeSpan DatabaseTimeout = TimeSpan.FromSeconds(30);

    /// <param name="adjust">Lets a test stand in devices or a runner of its own.</param>
    public static RootCommand Create(Func<SiloSetup, SiloSetup>? adjust = null)
    {
        var flags = new SiloFlags();
        var command = new RootCommand(
            """
            Runs one node of a Finde cluster. Each flag can also be a variable, such as FINDE_DATABASE.

            Example:
              finde-silo --database "Host=db;Database=finde;Username=finde" --keys ./keys --address 192.0.2.11
            """
        );
        flags.Options.ToList().ForEach(command.Add);
        command.SetAction(
            async (parsed, cancellation) =>
            {
                SiloSetup setup = flags.Read(parsed, Environment.GetEnvironmentVariable, GpusFound.Here);
                await Serve(adjust?.Invoke(setup) ?? setup, cancellation);
                return ExitCode.Done;
            }
        );
        return command;
    }

    private static async Task Serve(SiloSetup setup, CancellationToken cancellation)
    {
        await using Logger root = Logs.ToStandardError(setup.Name);
        Serilog.ILogger log = root.ForContext(typeof(SiloCommand));
        CheckPorts(setup);
        if (EngineRegistry.Torch.InstalledFolder is not null && EngineRegistry.Torch.LoadError is { } cause)
        {
            log.Error("{Cause}", cause);
        }

        await using (RunningSilo silo = await Start(setup, root, log, cancellation))
        {
            log.Information(
                "Joined the cluster with {Slots}. Clients connect to {Gateway}",
                ProgressText.Slots(silo.Node.Slots),
                setup.Gateway
            );

            // Output that is not a terminal is somebody's log, and gets no token.
            Console.WriteLine(
                Console.IsOutputRedirected
                    ? $"Dashboard: {setup.Dashboard} ('finde nodes' prints the link with its token)"
                    : $"Dashboard: {setup.Keys.Link(setup.Dashboard)}"
            );
            await Task.Delay(Timeout.Infinite, cancellation).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            log.Information("Stopping: the trials here are being handed back");
        }

        log.Information("Left the cluster");
    }

    /// <summary>
    /// Orleans and Kestrel would say the same with a stack trace, after the silo had entered the membership table.
    /// </summary>
    private static void CheckPorts(SiloSetup setup)
    {
        foreach (
            (string flag, int port) in new[]
            {
                ("--port", setup.Port),
                ("--gateway-port", setup.GatewayPort),
                ("--http-port", setup.HttpPort),
            }
        )
        {
            if (LocalPorts.TryOpen(setup.Listen, port) is { } error)
            {
                throw new InputException(
                    error.SocketErrorCode == SocketError.AddressNotAvailable
                        ? NotLocal(setup)
                        : $"{flag} {port} cannot be opened on {setup.Listen}: {error.Message}. Choose another; "
                            + "each silo on a machine needs its own three ports."
                );
            }
        }
    }

    private static string NotLocal(SiloSetup setup) =>
        setup.Listen.Equals(setup.Address)
            ? $"--address {setup.Address} is not an address of this machine. Behind NAT, add --listen 0.0.0.0."
            : $"--listen {setup.Listen} is not an address of this machine.";

    private static async Task<RunningSilo> Start(
        SiloSetup setup,
        Logger root,
        Serilog.ILogger log,
        CancellationToken cancellation
    )
    {
        DateTime deadline = DateTime.UtcNow + DatabaseTimeout;
        for (int tries = 0; ; tries++)
        {
            try
            {
                return await RunningSilo.Start(setup, root, cancellation);
            }
            catch (DbException error) when (error.IsTransient && DateTime.UtcNow < deadline)
            {
                if (tries == 0)
                {
                    log.Warning("Waiting for {Database}: {Cause}", setup.Database.Description, error.Message);
                }

                await Task.Delay(TimeSpan.FromSeconds(1), cancellation);
            }
            catch (DbException error)
            {
                throw new OperationException(
                    $"{setup.Database.Description}: {(error as PostgresException)?.MessageText ?? error.Message}. "
                        + error.SqlState switch
                        {
                            PostgresErrorCodes.InvalidCatalogName =>
                                "Create it with createdb; the silo makes its own tables.",
                            PostgresErrorCodes.InsufficientPrivilege =>
                                "The user must own the database, or be allowed to create tables in it.",
                            _ => "Check that the server runs and listens there, the user and password, "
                                + "and that pg_hba.conf admits this machine.",
                        }
                );
            }
        }
    }
}
