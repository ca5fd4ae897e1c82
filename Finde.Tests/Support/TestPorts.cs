using System.Net;
using System.Net.Sockets;

namespace Finde.Tests.Support;

/// <summary>
/// Free ports below the ephemeral range, so that no outgoing connection takes one while its server is down.
/// </summary>
internal static class TestPorts
{
    private static int _last = 12_000 + Environment.ProcessId % 60 * 300;

    public static int Take()
    {
        while (true)
        {
            int port = Interlocked.Increment(ref _last);
            try
            {
                using var listener = new TcpListener(IPAddress.Loopback, port);
                listener.Start();
                return port;
            }
            catch (SocketException)
            {
                // Something else has it.
            }
        }
    }
}
