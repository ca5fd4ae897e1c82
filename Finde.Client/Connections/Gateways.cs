using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using Finde.CommandLine;
using Finde.Core;
using Finde.Core.Text;
using Finde.Grains;
using Finde.Silo.Hosting;
using Finde.Silo.Network;
using Finde.Silo.Security;
using Microsoft.AspNetCore.Connections;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Hosting;

namespace Finde.Client.Connections;

/// <summary>
/// Connects an Orleans client. Each gateway is tried by hand first, because Orleans gives one vague error for every
/// kind of refusal.
/// </summary>
internal static class Gateways
{
    private const int DefaultPort = 30000;

    private static readonly TimeSpan ProbeLimit = TimeSpan.FromSeconds(4);

    public static DnsEndPoint Parse(string gateway) =>
        Uri.TryCreate("tcp://" + gateway, UriKind.Absolute, out Uri? uri)
        && uri is { AbsolutePath: "/", UserInfo: "", Port: not 0, IdnHost.Length: > 0 }
            ? new DnsEndPoint(uri.IdnHost, uri.Port < 0 ? DefaultPort : uri.Port)
            : throw new InputException(
                $"--cluster takes HOST:PORT, or several separated by commas, not {gateway.Quoted()}."
            );

    public static async Task<Connection> Connect(string[] gateways, ClusterKeys keys, CancellationToken cancellation)
    {
        (GatewayRoute? Route, string? Problem)[] probes = await Task.WhenAll(
            gateways.Select(gateway => Probe(Parse(gateway), keys, cancellation))
        );
        GatewayRoute[] open =
        [
            .. probes.Select(probe => probe.Route).OfType<GatewayRoute>().DistinctBy(route => route.Advertised),
        ];
        if (open.Length == 0)
        {
            throw new OperationException(string.Join(' ', probes.Select(probe => probe.Problem).Take(3)));
        }

        HostApplicationBuilder builder = Host.CreateEmptyApplicationBuilder(
            new HostApplicationBuilderSettings { ContentRootPath = AppContext.BaseDirectory }
        );
        var routes = new GatewayRoutes(open);
        var lost = new CancellationTokenSource();
        builder.UseOrleansClient(client =>
            client
                .UseStaticClustering(routes.Names)
                .UseTls(keys.Secure)
                .AddClusterConnectionLostHandler((_, _) => _ = lost.CancelAsync())
                .UseConnectionRetryFilter((_, _) => Task.FromResult(false))
        );
        builder.Services.Decorate<IConnectionFactory>(routes.Redirect);
        builder.Services.AddSingleton<IHostLifetime, CallerLifetime>().AddFindeMessaging();
        var owner = new ClientHost(builder.Build());
        try
        {
            await owner.Host.StartAsync(cancellation).WaitAsync(4 * ProbeLimit, cancellation);
            return new Connection(owner.Host.Services.GetRequiredService<IGrainFactory>(), keys, owner)
            {
                Routes = open,
                Lost = lost.Token,
            };
        }
        catch (Exception error) when (!cancellation.IsCancellationRequested)
        {
            await owner.DisposeAsync();
            throw new OperationException(
                $"{open[0].Dialled} has these keys but does not serve clients ({error.GetType().Name}). "
                    + "Check that it is a silo's --gateway-port, not its --port, and that the silo has started."
            );
        }
    }

    private static async Task<(GatewayRoute?, string?)> Probe(
        DnsEndPoint gateway,
        ClusterKeys keys,
        CancellationToken cancellation
    )
    {
        string name = $"{gateway.Host}:{gateway.Port}";
        using var limit = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        using var socket = new Socket(SocketType.Stream, ProtocolType.Tcp);
        limit.CancelAfter(ProbeLimit);
        try
        {
            await socket.ConnectAsync(gateway, limit.Token);
            var remote = (IPEndPoint)socket.RemoteEndPoint!;
            var dialled = new IPEndPoint(
                remote.Address.IsIPv4MappedToIPv6 ? remote.Address.MapToIPv4() : remote.Address,
                remote.Port
            );
            await using var tls = new SslStream(new NetworkStream(socket));
            SslClientAuthenticationOptions terms = keys.ForProbe();
            terms.ApplicationProtocols = GatewayGreeting.Offered;
            await tls.AuthenticateAsClientAsync(terms, limit.Token);
            return await GatewayGreeting.Read(tls, dialled, limit.Token) is { } advertised
                ? (new GatewayRoute(gateway.Host, dialled, advertised), null)
                : (
                    null,
                    $"{name} has these keys but does not serve clients. It is a silo's --port; give its --gateway-port."
                );
        }
        catch (Exception error)
            when (error is SocketException or IOException or AuthenticationException or OperationCanceledException
                && !cancellation.IsCancellationRequested
            )
        {
            return (
                null,
                error switch
                {
                    SocketException { SocketErrorCode: SocketError.ConnectionRefused } =>
                        $"Nothing listens at {name}. Check that finde-silo runs there, "
                            + "with that --address or --listen (the default is 127.0.0.1 alone) and --gateway-port.",
                    SocketException => $"{name} cannot be reached: {error.Message}. Check the name and the network.",
                    OperationCanceledException => $"{name} does not answer. Check the address, any firewall between, "
                        + "and that the silo is running.",
                    _ => $"The TLS handshake with {name} failed. "
                        + "Check that --keys is a copy of that cluster's keys folder, "
                        + "and that the port is a silo's --gateway-port.",
                }
            );
        }
    }

    private sealed record ClientHost(IHost Host) : IAsyncDisposable
    {
        public async ValueTask DisposeAsync()
        {
            // A connection that is already broken has nothing to close politely.
            await Host.StopAsync().WaitAsync(ProbeLimit).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            Host.Dispose();
        }
    }
}
