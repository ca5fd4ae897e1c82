using System.Net;
using Finde.Core.Trials;
using Finde.Grains.Nodes;
using Finde.Silo.Network;
using Finde.Silo.Pages;
using Finde.Silo.Security;
using Finde.Silo.Storage;

namespace Finde.Silo.Hosting;

/// <summary>All that one silo is, embedded or in a cluster. The database decides which.</summary>
internal sealed record SiloSetup(
    Database Database,
    ClusterKeys Keys,
    string Name,
    Slots Slots,
    IPAddress Address,
    int Port,
    int GatewayPort,
    int HttpPort
)
{
    public int Numerics { get; init; } = TrialKey.NumericsVersion;

    /// <summary>Takes the place of real training, for tests and benchmarks of the cluster itself.</summary>
    public ITrialRunner? Runner { get; init; }

    /// <summary>
    /// Where it accepts connections. By default its <see cref="Address"/>, which is what it tells the others.
    /// </summary>
    public IPAddress Listen
    {
        get => field ?? Address;
        init;
    }

    /// <summary>The host name that <see cref="Address"/> was given by, if it was.</summary>
    public string? HostName { get; init; }

    /// <summary>With one, the pages are HTTPS.</summary>
    public PageCertificate? Certificate { get; init; }

    public IPEndPoint Gateway => new(Address, GatewayPort);

    public string Dashboard =>
        Certificate is null
            ? $"http://{new IPEndPoint(Address, HttpPort)}{SweepPages.Dashboard}/"
            : new UriBuilder(
                Uri.UriSchemeHttps,
                Certificate.HostFor(HostName ?? $"{Address}"),
                HttpPort,
                SweepPages.Dashboard + "/"
            ).ToString();

    /// <summary>
    /// Whether to time the cores even with no GPU to compare them with. It takes a fraction of a second.
    /// </summary>
    public bool AlwaysTimes { get; init; } = true;

    /// <summary>Proves and times the devices.</summary>
    public NodeInfo DescribeNode()
    {
        ITrialRunner runner = Runner ?? new TrialRunner(TimeProvider.System);
        Slots proven = Slots.Proven(runner, AlwaysTimes);
        return new(Name, proven.Devices, Numerics, Gateway.ToString(), Dashboard)
        {
            MaxBusy = proven.MaxBusy,
            Faults = proven.Faults,
            Speeds = proven.Speeds,
        };
    }

    /// <summary>A silo on loopback, on ports that are free now.</summary>
    public static SiloSetup OnLoopback(Database database, ClusterKeys keys, string name, Slots slots)
    {
        int[] ports = LocalPorts.Free(3);
        return new SiloSetup(database, keys, name, slots, IPAddress.Loopback, ports[0], ports[1], ports[2]);
    }

    /// <summary>
    /// Whether the port is to be opened on 127.0.0.1 as well, which is what SSH tunnels and kubectl port-forward dial.
    /// Of several silos on one machine with the same ports, the first has it.
    /// </summary>
    public bool AddsLoopback(int port) =>
        !Listen.IsWildcard()
        && !Listen.Equals(IPAddress.Loopback)
        && LocalPorts.TryOpen(IPAddress.Loopback, port) is null;
}
