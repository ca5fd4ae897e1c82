using System.Net;
using Finde.Grains;
using Finde.Grains.Archive;
using Finde.Grains.Nodes;
using Finde.Grains.Scheduling;
using Finde.Grains.Sweeps;
using Finde.Grains.Trials;
using Finde.Silo.Network;
using Finde.Silo.Pages;
using Finde.Silo.Security;
using Finde.Silo.Storage;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Connections;
using Microsoft.AspNetCore.Hosting;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Server.Kestrel.Core;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;
using OpenTelemetry.Metrics;
using Orleans.Configuration;
using Orleans.Dashboard;
using Orleans.Runtime.MembershipService.SiloMetadata;
using Serilog;

namespace Finde.Silo.Hosting;

/// <summary>
/// An Orleans silo with Finde's grains, and its web server. Disposing of it hands its trials back and leaves the
/// cluster.
/// </summary>
internal sealed class RunningSilo : IAsyncDisposable
{
    public static readonly TimeSpan ShutdownLimit = TimeSpan.FromSeconds(25);

    /// <summary>Losing a port is rare, so losing one this often has another cause.</summary>
    private const int MaxPortChoices = 3;

    private readonly WebApplication _app;

    private RunningSilo(WebApplication app, SiloSetup setup) => (_app, Setup) = (app, setup);

    public SiloSetup Setup { get; }

    public NodeInfo Node => _app.Services.GetRequiredService<NodeInfo>();

    public IGrainFactory Grains => _app.Services.GetRequiredService<IGrainFactory>();

    public PageViewers PageViewers => _app.Services.GetRequiredService<PageViewers>();

    public static async Task<RunningSilo> Start(SiloSetup setup, ILogger log, CancellationToken cancellation = default)
    {
        await Schema.Apply(setup.Database);
        NodeInfo node = setup.DescribeNode();
        foreach ((string device, string fault) in node.Faults)
        {
            log.ForContext<RunningSilo>().Error("{Device} is out of use: {Fault}", device, fault);
        }

        if (LibTorchChoice.Declined is { } reason)
        {
            log.ForContext<RunningSilo>().Warning("No libtorch is in use. {Reason}", reason);
        }

        // The empty builder reads no appsettings.json or ASPNETCORE_ variables, which could open further ports.
        WebApplicationBuilder builder = WebApplication.CreateEmptyBuilder(
            new WebApplicationOptions { ContentRootPath = AppContext.BaseDirectory }
        );
        builder.WebHost.UseKestrelCore().ConfigureKestrel(kestrel => Listen(kestrel, setup));
        builder
            .Services.AddOpenTelemetry()
            .WithMetrics(metrics => metrics.AddMeter(NodeCounters.MeterName, "System.Runtime").AddPrometheusExporter());
        builder.UseOrleans(silo => Configure(silo, setup));
        if (setup.Runner is not null)
        {
            builder.Services.AddSingleton(setup.Runner);
        }

        builder
            .Services.AddRouting()
            .AddSerilog(log)
            .AddSingleton<PageViewers>()
            .AddSingleton<SweepPages>()
            .AddSingleton<IHostLifetime, CallerLifetime>()
            .AddSingleton<ITrialLedger>(new SqlTrialLedger(setup.Database))
            .AddSingleton<IDataStore>(new SqlDataStore(setup.Database))
            .Configure<HostOptions>(host => host.ShutdownTimeout = ShutdownLimit)
            .Configure<SchedulerOptions>(scheduler => scheduler.ResumeOpenSweeps = setup.Database.IsShared)
            .AddFindeMessaging()
            .AddFindeGrains(node);

        WebApplication app = builder.Build();
        app.Use(new TokenGate(setup.Keys.Token).Admit);
        app.MapGet("/", () => Results.Redirect(SweepPages.Dashboard + "/"));
        app.MapGet(TokenGate.Health, () => "alive\n");
        app.MapGet(TokenGate.Readiness, (NodeReporter reporter, SlotTable slots) =>
            WhyNotReady(setup, reporter, slots) is { } reason
                ? Results.Text(reason + "\n", statusCode: 503)
                : Results.Text("ready\n")
        );
        app.MapPrometheusScrapingEndpoint("/metrics");
        app.MapOrleansDashboard(SweepPages.Dashboard);
        app.Services.GetRequiredService<SweepPages>().Map(app);
        try
        {
            await app.StartAsync(cancellation);
        }
        catch
        {
            await app.DisposeAsync();
            throw;
        }

        return new RunningSilo(app, setup);
    }

    /// <summary>
    /// For ports that were free when they were chosen. Any connection on the machine may take one before it is opened,
    /// and then they are chosen again.
    /// </summary>
    public static async Task<RunningSilo> StartOnFreePorts(
        Func<SiloSetup> choose,
        ILogger log,
        CancellationToken cancellation = default
    )
    {
        for (int tries = 1; ; tries++)
        {
            try
            {
                return await Start(choose(), log, cancellation);
            }
            catch (Exception error) when (tries < MaxPortChoices && LocalPorts.IsTaken(error))
            {
                log.ForContext<RunningSilo>().Warning("A port was taken before it could be opened. Choosing others.");
            }
        }
    }

    public async ValueTask DisposeAsync()
    {
        await _app.StopAsync().ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        await _app.DisposeAsync();
    }

    /// <summary>The probe needs no token, so the log has the details.</summary>
    private static string? WhyNotReady(SiloSetup setup, NodeReporter reporter, SlotTable slots)
    {
        if (setup.Slots.NeedsGpus && slots.Report().Info.Faults.Count > 0)
        {
            return "a GPU that it was given is out of use";
        }

        return reporter.IsConnected ? null : "not in touch with the scheduler";
    }

    private static void Listen(KestrelServerOptions kestrel, SiloSetup setup)
    {
        IPAddress[] addresses = setup.AddsLoopback(setup.HttpPort)
            ? [setup.Listen, IPAddress.Loopback]
            : [setup.Listen];
        foreach (IPAddress address in addresses)
        {
            kestrel.Listen(address, setup.HttpPort, listener =>
            {
                if (setup.Certificate is not null)
                {
                    listener.UseHttps(setup.Certificate.ToOptions());
                }
            });
        }
    }

    private static void Configure(ISiloBuilder silo, SiloSetup setup)
    {
        Database database = setup.Database;
        if (setup.AddsLoopback(setup.GatewayPort))
        {
            var loopback = new IPEndPoint(IPAddress.Loopback, setup.GatewayPort);
            silo.Services.Decorate<IConnectionListenerFactory>(sockets => new TwinListener.Factory(sockets, loopback));
        }

        silo.ConfigureEndpoints(setup.Address, setup.Port, setup.GatewayPort)
            .Configure<EndpointOptions>(options =>
            {
                options.SiloListeningEndpoint = new IPEndPoint(setup.Listen, setup.Port);
                options.GatewayListeningEndpoint = new IPEndPoint(setup.Listen, setup.GatewayPort);
            })
            .Configure<SiloOptions>(options => options.SiloName = setup.Name)
            .UseSiloMetadata(
                new Dictionary<string, string>
                {
                    ["slots"] = ProgressText.Slots(setup.Slots.Devices),
                    ["numerics"] = $"{setup.Numerics}",
                }
            )
            .UseTlsWithGreeting(setup.Keys.Secure, setup.Gateway)
            .AddDashboard(options => options.HideTrace = true)
            .AddAdoNetGrainStorageAsDefault(options =>
            {
                options.Invariant = database.Invariant;
                options.ConnectionString = database.ConnectionString;
                options.DeleteStateOnClear = true;
                options.GrainStorageSerializer = new JsonStateSerializer();
            });
        if (!database.IsShared)
        {
            silo.UseDevelopmentClustering(new IPEndPoint(setup.Address, setup.Port));
            return;
        }

        // A dead silo is noticed in about ten seconds, where Orleans' defaults take up to a minute and a half.
        silo.UseAdoNetClustering(options =>
                (options.Invariant, options.ConnectionString) = (database.Invariant, database.ConnectionString)
            )
            .Configure<ClusterMembershipOptions>(options =>
            {
                options.ProbeTimeout = TimeSpan.FromSeconds(2);
                options.IAmAliveTablePublishTimeout = TimeSpan.FromSeconds(3);
                options.TableRefreshTimeout = TimeSpan.FromSeconds(5);
            });
    }
}
