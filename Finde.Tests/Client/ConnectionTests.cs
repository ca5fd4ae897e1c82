using Finde.Client.Connections;
using Finde.CommandLine;
using Finde.Grains;
using Finde.Grains.Nodes;
using Finde.Silo.Hosting;
using Finde.Tests.Support;

namespace Finde.Tests.Client;

[Trait("Needs", "Server")]
public sealed class ConnectionTests
{
    /// <summary>The host is suspended first, so the call is still unanswered when it dies.</summary>
    [SkippableFact]
    public async Task A_call_in_flight_fails_when_its_host_ends_and_not_at_its_timeout()
    {
        Tools.RequireSignals();
        using var folder = new TempFolder();
        using Child host = Child.Finde("serve", "--slots", "1", "--home", folder.Path);
        await host.Says("Serving");
        var target = new HomeTarget(new Home(folder.Path), new HostingOptions(new DeviceRequest()));
        await using Session joined = await Session.Open(target, default);
        await joined.List();

        await host.Signal("STOP");
        Task<string[]> call = joined.Connection.Call(grains => grains.Catalog().List());
        host.Kill();

        await Assert.ThrowsAsync<OperationException>(() => call);
        Assert.Empty(await joined.List());
        Assert.True(joined.Connection.IsHost);
    }
}
