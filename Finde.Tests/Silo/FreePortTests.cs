using System.Net;
using System.Net.Sockets;
using Finde.Silo.Hosting;
using Finde.Silo.Security;
using Finde.Silo.Storage;
using Finde.Tests.Support;
using Serilog.Core;

namespace Finde.Tests.Silo;

[Trait("Needs", "Server")]
public class FreePortTests
{
    [Fact]
    public async Task A_silo_that_loses_a_port_before_it_opens_it_chooses_again()
    {
        using var folder = new TempFolder();
        ClusterKeys.Create(folder["keys"]);
        var database = new SqliteDatabase(folder["finde.db"]);
        using var taker = new TcpListener(IPAddress.Loopback, TestPorts.Take());
        taker.Start();
        int taken = ((IPEndPoint)taker.LocalEndpoint).Port;
        SiloSetup On(int siloPort, int httpPort) =>
            new(
                database,
                ClusterKeys.Load(folder["keys"]),
                "local",
                new Slots([]),
                IPAddress.Loopback,
                siloPort,
                TestPorts.Take(),
                httpPort
            );
        SiloSetup free = On(TestPorts.Take(), TestPorts.Take());
        var choices = new Queue<SiloSetup>([On(taken, TestPorts.Take()), On(TestPorts.Take(), taken), free]);

        await using RunningSilo silo = await RunningSilo.StartOnFreePorts(choices.Dequeue, Logger.None);

        Assert.Same(free, silo.Setup);
    }
}
