using System.Net;
using System.Net.Sockets;

namespace Finde.Tests.Support;

/// <summary>Passes TCP from one port of loopback to another, as an SSH tunnel or a published port does.</summary>
internal sealed class Relay : IDisposable
{
    private readonly TcpListener _listener = new(IPAddress.Loopback, TestPorts.Take());
    private readonly CancellationTokenSource _stop = new();

    public Relay(IPEndPoint target)
    {
        _listener.Start();
        _ = Accept(target, _stop.Token);
    }

    public string Address => $"{_listener.LocalEndpoint}";

    public void Dispose()
    {
        _stop.Cancel();
        _listener.Dispose();
        _stop.Dispose();
    }

    private static async Task Pass(TcpClient near, IPEndPoint target, CancellationToken stop)
    {
        using TcpClient accepted = near;
        using var far = new TcpClient();
        await far.ConnectAsync(target, stop);
        await Task.WhenAny(
            near.GetStream().CopyToAsync(far.GetStream(), stop),
            far.GetStream().CopyToAsync(near.GetStream(), stop)
        );
    }

    private async Task Accept(IPEndPoint target, CancellationToken stop)
    {
        while (true)
        {
            _ = Pass(await _listener.AcceptTcpClientAsync(stop), target, stop);
        }
    }
}
