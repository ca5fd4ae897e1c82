using System.Net;
using System.Threading.Channels;
using Microsoft.AspNetCore.Connections;

namespace Finde.Silo.Network;

/// <summary>Accepts connections at two addresses as if at one, since Orleans binds each of its ports once.</summary>
internal sealed class TwinListener : IConnectionListener
{
    private readonly IConnectionListener[] _listeners;
    private readonly Channel<ConnectionContext> _accepted = Channel.CreateUnbounded<ConnectionContext>();

    private TwinListener(params IConnectionListener[] listeners)
    {
        _listeners = listeners;
        AcceptAll().Ignore();
    }

    public EndPoint EndPoint => _listeners[0].EndPoint;

    public async ValueTask<ConnectionContext?> AcceptAsync(CancellationToken cancellationToken = default) =>
        await _accepted.Reader.WaitToReadAsync(cancellationToken)
            ? await _accepted.Reader.ReadAsync(cancellationToken)
            : null;

    public async ValueTask UnbindAsync(CancellationToken cancellationToken = default) =>
        await Task.WhenAll(_listeners.Select(listener => listener.UnbindAsync(cancellationToken).AsTask()));

    public async ValueTask DisposeAsync() =>
        await Task.WhenAll(_listeners.Select(listener => listener.DisposeAsync().AsTask()));

    private async Task AcceptAll()
    {
        await Task.WhenAny(_listeners.Select(AcceptFrom));
        _accepted.Writer.Complete();
    }

    private async Task AcceptFrom(IConnectionListener listener)
    {
        while (await listener.AcceptAsync() is { } connection)
        {
            if (!_accepted.Writer.TryWrite(connection))
            {
                await connection.DisposeAsync();
            }
        }
    }

    /// <summary>Binds <paramref name="twin"/> too, with whichever endpoint has its port.</summary>
    public sealed class Factory(IConnectionListenerFactory sockets, IPEndPoint twin) : IConnectionListenerFactory
    {
        public async ValueTask<IConnectionListener> BindAsync(
            EndPoint endpoint,
            CancellationToken cancellationToken = default
        )
        {
            IConnectionListener listener = await sockets.BindAsync(endpoint, cancellationToken);
            return ((IPEndPoint)endpoint).Port == twin.Port
                ? new TwinListener(listener, await sockets.BindAsync(twin, cancellationToken))
                : listener;
        }
    }
}
