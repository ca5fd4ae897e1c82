using System.Net;
using System.Net.Security;
using System.Text;
using Microsoft.AspNetCore.Connections;
using Orleans.Configuration;
using Orleans.Connections.Security;

namespace Finde.Silo.Network;

/// <summary>
/// Lets a client ask, inside TLS, which gateway it has reached. Behind a relay that is not the endpoint it dialled, and
/// Orleans serves a client only if it names the gateway's real port. The question is an ALPN protocol, and the answer
/// is one line: the advertised endpoint, or nothing from the port for silos.
/// </summary>
internal static class GatewayGreeting
{
    private static readonly SslApplicationProtocol Protocol = new("finde-greeting");

    /// <summary>A silo that does not know the question agrees on this instead.</summary>
    private static readonly SslApplicationProtocol OrleansProtocol = new("Orleans1");

    public static List<SslApplicationProtocol> Offered => [Protocol, OrleansProtocol];

    public static ISiloBuilder UseTlsWithGreeting(
        this ISiloBuilder silo,
        Action<TlsOptions> secure,
        IPEndPoint gateway
    ) =>
        silo.UseTls(tls =>
            {
                secure(tls);
                tls.OnAuthenticateAsServer = (_, options) =>
                    ((SslServerAuthenticationOptions)options.SslServerAuthenticationOptions).ApplicationProtocols =
                        Offered;
            })
            .Configure<SiloConnectionOptions>(connections =>
            {
                connections.ConfigureGatewayInboundConnection(builder => builder.Use(Answer($"{gateway}")));
                connections.ConfigureSiloInboundConnection(builder => builder.Use(Answer("")));
            });

    /// <summary>The gateway's advertised endpoint. Null if the port is not a gateway.</summary>
    public static async Task<IPEndPoint?> Read(SslStream tls, IPEndPoint dialled, CancellationToken cancellation)
    {
        if (tls.NegotiatedApplicationProtocol != Protocol)
        {
            return dialled;
        }

        using var reader = new StreamReader(tls, leaveOpen: true);
        string line = await reader.ReadLineAsync(cancellation) ?? throw new IOException("The silo hung up.");
        return IPEndPoint.TryParse(line, out IPEndPoint? advertised) ? advertised : null;
    }

    private static Func<ConnectionDelegate, ConnectionDelegate> Answer(string line) =>
        next =>
            async connection =>
            {
                ReadOnlyMemory<byte> agreed = connection
                    .Features.Get<ITlsApplicationProtocolFeature>()
                    ?.ApplicationProtocol
                    ?? default;
                if (!agreed.Span.SequenceEqual(Protocol.Protocol.Span))
                {
                    await next(connection);
                    return;
                }

                await connection.Transport.Output.WriteAsync(Encoding.ASCII.GetBytes(line + "\n"));

                // Closing first could reset the connection before the client has read the line.
                await connection.Transport.Input.ReadAsync();
            };
}
