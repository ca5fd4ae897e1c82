using System.Net;
using Microsoft.AspNetCore.Connections;

namespace Finde.Client.Connections;

/// <summary>One way to a gateway.</summary>
/// <param name="Host">As the user named it.</param>
/// <param name="Advertised">What the gateway calls itself, which a relay may hide.</param>
internal sealed record GatewayRoute(string Host, IPEndPoint Dialled, IPEndPoint Advertised)
{
    public bool IsRelayed => !Dialled.Equals(Advertised);
}

/// <summary>
/// Orleans' names for the gateways, and where each really leads. A gateway serves a client that names it by any
/// loopback address with its own port. That also holds for whichever silo a load balancer picks. The names are never
/// dialled.
/// </summary>
internal sealed class GatewayRoutes(GatewayRoute[] routes)
{
    private readonly Dictionary<IPEndPoint, IPEndPoint> _dialled = routes
        .Index()
        .ToDictionary(
            route => new IPEndPoint(Loopback(route.Index + 1), route.Item.Advertised.Port),
            route => route.Item.Dialled
        );

    public IPEndPoint[] Names => [.. _dialled.Keys];

    public IConnectionFactory Redirect(IConnectionFactory sockets) => new Dialler(sockets, _dialled);

    private static IPAddress Loopback(int number) => new([127, 0, (byte)(number >> 8), (byte)number]);

    private sealed class Dialler(IConnectionFactory sockets, Dictionary<IPEndPoint, IPEndPoint> dialled)
        : IConnectionFactory
    {
        public ValueTask<ConnectionContext> ConnectAsync(
            EndPoint endpoint,
            CancellationToken cancellationToken = default
        ) => sockets.ConnectAsync(dialled[(IPEndPoint)endpoint], cancellationToken);
    }
}
