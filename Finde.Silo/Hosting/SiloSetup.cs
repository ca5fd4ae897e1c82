using System.Net;
using System.Net.Sockets;
using Finde.Core.Trials;
using Finde.Grains.Nodes;
using Finde.Silo.Pages;
using Finde.Silo.Security;
using Finde.Silo.Storage;

namespace Finde.Silo.Hosting;

/// <summary>All that one silo is, embedded or in a cluster. The database decides which.</summary>
/// <param name="Slots">Each slot's device.</param>
internal sealed record SiloSetup(
    Database Database,
    ClusterKeys Keys,
    string Name,
    string[] Slots,
    IPAddress Address,
    int Port,
    int GatewayPort,
    int HttpPort
)
{
    public int Numerics { get; init; } = TrialKey.NumericsVersion;

    /// <summary>Takes the place of real training, for tests and benchmarks of the cluster itself.</summary>
    public ITrialRunner? Runner { get; init; }

    public IPEndPoint Gateway => new(Address, GatewayPort);

    public string Dashboard => $"http://{new IPEndPoint(Address, HttpPort)}{SweepPages.Dashboard}/";

    public NodeInfo Node => new(Name, Slots, Numerics, Gateway.ToString(), Dashboard);

    /// <summary>A silo on loopback, on ports that are free now.</summary>
    public static SiloSetup OnLoopback(Database database, ClusterKeys keys, string name, string[] slots)
    {
        int[] ports = FreePorts(3);
        return new SiloSetup(database, keys, name, slots, IPAddress.Loopback, ports[0], ports[1], ports[2]);
    }

    public static int[] FreePorts(int count)
    {
        TcpListener[] listeners = [.. Enumerable.Range(0, count).Select(_ => new TcpListener(IPAddress.Loopback, 0))];
        Array.ForEach(listeners, listener => listener.Start());
        int[] ports = [.. listeners.Select(listener => ((IPEndPoint)listener.LocalEndpoint).Port)];
        Array.ForEach(listeners, listener => listener.Dispose());
        return ports;
    }
}
