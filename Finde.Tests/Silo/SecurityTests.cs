using System.Net;
using System.Net.Security;
using System.Net.Sockets;
using System.Security.Authentication;
using Finde.Client.Connections;
using Finde.CommandLine;
using Finde.Core;
using Finde.Silo.Security;
using Finde.Tests.Support;

namespace Finde.Tests.Silo;

[Trait("Needs", "Server")]
public class SecurityTests
{
    [Fact]
    public async Task Both_ports_talk_only_to_the_clusters_own_certificate()
    {
        await using LocalSilo silo = await LocalSilo.Start();
        ClusterKeys.Create(silo.Folder["strangers"]);
        ClusterKeys ours = silo.Setup.Keys;
        ClusterKeys strangers = ClusterKeys.Load(silo.Folder["strangers"]);

        foreach (int port in (int[])[silo.Setup.Port, silo.Setup.GatewayPort])
        {
            Assert.True(await IsGreeted(port, ours, presenting: ours));
            Assert.False(await IsGreeted(port, ours, presenting: strangers));
            Assert.False(await IsGreeted(port, ours, presenting: null));
        }

        Assert.Contains(
            "Check that --keys",
            (
                await Assert.ThrowsAsync<OperationException>(() =>
                    Gateways.Connect([silo.Setup.Gateway.ToString()], strangers, default)
                )
            ).Message
        );
        Assert.Contains(
            "Nothing listens",
            (
                await Assert.ThrowsAsync<OperationException>(() =>
                    Gateways.Connect([$"127.0.0.1:{TestPorts.Take()}"], ours, default)
                )
            ).Message
        );
    }

    [Fact]
    public async Task Every_page_and_API_needs_the_token_and_the_probes_do_not()
    {
        await using LocalSilo silo = await LocalSilo.Start();
        using var browser = new HttpClient(new HttpClientHandler { UseProxy = false })
        {
            BaseAddress = new Uri(silo.Setup.Dashboard),
        };
        async Task<HttpStatusCode> Get(string path) => (await browser.GetAsync(path)).StatusCode;

        foreach (
            string path in (string[])
                [
                    "/",
                    "",
                    "DashboardCounters",
                    "ClusterStats",
                    "GrainState?grainId=a&grainType=b",
                    "index.min.js",
                    "/sweeps",
                    "/sweeps/last",
                    "/sweeps/_live",
                    "/sweeps/_live/last/models",
                    "/nothing",
                    "?token=",
                    "?token=wrong",
                    "/healthz/x",
                ]
        )
        {
            Assert.Equal(HttpStatusCode.Unauthorized, await Get(path));
        }

        Assert.Equal(HttpStatusCode.OK, await Get("/healthz"));
        await Eventually.Get(() => Get("/readyz"), status => status == HttpStatusCode.OK);
        Assert.Equal(HttpStatusCode.OK, await Get(silo.Setup.Keys.Link(silo.Setup.Dashboard)));
        Assert.Equal(HttpStatusCode.OK, await Get("DashboardCounters"));
    }

    [Fact]
    public async Task No_response_may_be_cached_sniffed_or_framed()
    {
        await using LocalSilo silo = await LocalSilo.Start();
        using var browser = new HttpClient { BaseAddress = new Uri(silo.Setup.Dashboard) };

        foreach (string path in (string[])["", "index.min.js", "DashboardCounters", "/sweeps", "/metrics", "/nothing"])
        {
            using HttpResponseMessage response = await browser.GetAsync($"{path}?token={silo.Setup.Keys.Token}");
            string[] names = ["Cache-Control", "X-Content-Type-Options", "X-Frame-Options", "Content-Security-Policy"];

            Assert.Equal(
                ["no-store", "nosniff", "DENY", "frame-ancestors 'none'"],
                names.SelectMany(response.Headers.GetValues)
            );
        }
    }

    [Fact]
    public void Keys_are_private_and_never_overwritten()
    {
        using var folder = new TempFolder();
        ClusterKeys.Create(folder["keys"]);
        string token = ClusterKeys.Load(folder["keys"]).Token;

        Assert.Throws<InputException>(() => ClusterKeys.Create(folder["keys"]));

        Assert.Equal(token, ClusterKeys.Load(folder["keys"]).Token);
        foreach (string file in Directory.GetFiles(folder["keys"]))
        {
            Assert.True(
                OperatingSystem.IsWindows()
                    || File.GetUnixFileMode(file) == (UnixFileMode.UserRead | UnixFileMode.UserWrite),
                file
            );
        }
    }

    [Theory]
    [InlineData("ca.pem", "not signed by")]
    [InlineData("key.pem", "do not belong together")]
    public void A_folder_mixed_from_two_clusters_is_explained(string file, string cause)
    {
        using var folder = new TempFolder();
        ClusterKeys.Create(folder["a"]);
        ClusterKeys.Create(folder["b"]);
        File.Copy(Path.Join(folder["b"], file), Path.Join(folder["a"], file), overwrite: true);

        Assert.Contains(cause, Assert.Throws<InputException>(() => ClusterKeys.Load(folder["a"])).Message);
    }

    /// <summary>
    /// Whether the silo keeps the connection. One that it accepts, it greets or leaves waiting for the client's own
    /// greeting.
    /// </summary>
    private static async Task<bool> IsGreeted(int port, ClusterKeys trusting, ClusterKeys? presenting)
    {
        using var client = new TcpClient();
        await client.ConnectAsync(IPAddress.Loopback, port);
        await using var tls = new SslStream(client.GetStream());
        SslClientAuthenticationOptions options = trusting.ForProbe();
        options.LocalCertificateSelectionCallback = (_, _, _, _, _) => presenting?.Certificate;
        options.AllowTlsResume = false;
        try
        {
            await tls.AuthenticateAsClientAsync(options);
            return await tls.ReadAsync(new byte[1]).AsTask().WaitAsync(TimeSpan.FromSeconds(3)) > 0;
        }
        catch (Exception error) when (error is IOException or AuthenticationException or TimeoutException)
        {
            return error is TimeoutException;
        }
    }
}
