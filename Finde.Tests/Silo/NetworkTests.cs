using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Grains;
using Finde.Silo.Security;
using Finde.Tests.Support;
using static Finde.Tests.Support.Plans;

namespace Finde.Tests.Silo;

/// <summary>The ways in which labs reach a cluster.</summary>
[Trait("Needs", "Server")]
[Trait("Takes", "Minutes")]
public class NetworkTests(Postgres postgres) : IClassFixture<Postgres>
{
    [SkippableFact]
    public async Task A_sweep_runs_through_a_relay_to_the_loopback_of_one_silo_that_advertises_another_address()
    {
        await using var cluster = new Cluster(await postgres.NewDatabase());
        Cluster.Node[] nodes = await Task.WhenAll(
            cluster.Start("a", flags: ["--address", "127.0.0.2"]),
            cluster.Start("b", flags: ["--address", "127.0.0.3", "--listen", "127.0.0.3"])
        );
        // On a busy machine, the silos' first reports can come later than the client waits for them.
        await Eventually.Get(() => cluster.Call(grains => grains.Scheduler().Nodes()), known => known.Length == 2);
        await cluster.Disconnect();
        using var relay = new Relay(IPEndPoint.Parse(nodes[0].Gateway));
        string file = cluster.Folder.Write("sweep.yaml", Tiny);
        string[] target = ["--cluster", relay.Address, "--keys", cluster.Keys];

        (string table, string progress) = await Child
            .Finde(["run", file, "--set", "seeds=6", "--format", "json", .. target])
            .Ends();
        (string listed, _) = await Child.Finde(["nodes", .. target]).Ends();

        Cluster.AssertUndisturbed(TinyPlan("seeds=6"), Json.Read<SweepTable>(table));
        Assert.Contains($"Live page: {nodes[0].Web}/sweeps/", progress);
        Assert.Contains($"b at 127.0.0.3:{nodes[1].Ports[1]}", listed);
        using var http = new HttpClient();
        Assert.Equal("alive\n", await http.GetStringAsync(nodes[0].Web + "/healthz"));
    }

    [SkippableFact]
    public async Task Pages_and_metrics_are_served_over_HTTPS_and_behind_the_token()
    {
        await using var cluster = new Cluster(await postgres.NewDatabase());
        using X509Certificate2 certificate = SelfSigned("localhost");
        string[] flags =
        [
            "--https-certificate",
            cluster.Folder.Write("lab.pem", certificate.ExportCertificatePem()),
            "--https-key",
            cluster.Folder.Write("lab.key", certificate.GetECDsaPrivateKey().ExportPkcs8PrivateKeyPem()),
        ];
        Cluster.Node node = await cluster.Start("a", flags: flags);
        SweepPlan plan = TinyPlan("seeds=2");
        await cluster.Submit(plan);
        await cluster.End(plan);
        var trust = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
        };
        trust.CustomTrustStore.Add(certificate);
        using var http = new HttpClient(
            new SocketsHttpHandler { SslOptions = new() { CertificateChainPolicy = trust } }
        );
        string site = $"https://localhost:{node.Ports[2]}";

        using HttpResponseMessage refused = await http.GetAsync($"{site}/metrics");
        using HttpResponseMessage page = await http.GetAsync(ClusterKeys.Load(cluster.Keys).Link($"{site}/sweeps"));
        string metrics = await http.GetStringAsync($"{site}/metrics");

        Assert.Equal((HttpStatusCode.Unauthorized, HttpStatusCode.OK), (refused.StatusCode, page.StatusCode));
        Assert.Contains("; secure", page.Headers.GetValues("Set-Cookie").Single());
        Assert.Matches(@"(?m)^finde_trials_finished(\{.*\})? 2\b", metrics);
        Assert.Contains($"{site}/dashboard/?token=", (await cluster.Finde("nodes").Ends()).Output);
    }

    [SkippableFact]
    public async Task A_sweep_on_separate_machines_outlasts_a_partition_that_heals()
    {
        await using Lab lab = await Lab.Create("a", "b", "laptop");
        using var folder = new TempFolder();
        ClusterKeys.Create(folder["keys"]);
        var server = new Postgres { Machine = (lab.On(Lab.Hub), lab.Address(Lab.Hub)) };
        try
        {
            var environment = new Dictionary<string, string>
            {
                ["FINDE_DATABASE"] = await server.StartOnMachine(),
                ["FINDE_KEYS"] = folder["keys"],
                ["FINDE_CLUSTER"] = lab.Address("a"),
                [TestSilo.SlotsVariable] = "cpu,cpu",
                [TestSilo.NumericsVariable] = $"{TrialKey.NumericsVersion}",
            };
            Child Silo(string name) =>
                lab.Dotnet(
                    name,
                    "Finde.Tests",
                    ["--name", name, "--address", lab.Address(name), "--listen", "0.0.0.0"],
                    environment
                );
            Child a = Silo("a");
            await a.Says("Joined the cluster");
            Child b = Silo("b");
            await b.Says("Joined the cluster");
            string[] run =
            [
                "run",
                folder.Write("sweep.yaml", Tiny),
                "--set",
                "iterations=400",
                "--set",
                "seeds=4",
                "--format",
                "json",
            ];
            Child client = lab.Dotnet("laptop", "finde", run, environment);
            await b.Says("attempt 1");

            await lab.Cut("b");
            await a.Says("was lost with node b");
            await lab.Heal("b");

            // It learns that the others have gone on without it, and ends for its supervisor to restart it.
            Assert.NotEqual(0, await b.Exit());
            await Silo("b").Says("Joined the cluster");
            Assert.Equal(0, await client.Exit());
            SweepTable table = Json.Read<SweepTable>(client.Output);
            Cluster.AssertUndisturbed(TinyPlan("iterations=400", "seeds=4"), table);
            Assert.Contains(table.Cells[0].Trials, trial => trial.Attempts == 2);
        }
        finally
        {
            await server.DisposeAsync();
        }
    }

    private static X509Certificate2 SelfSigned(string host)
    {
        using var key = ECDsa.Create(ECCurve.NamedCurves.nistP256);
        var request = new CertificateRequest($"CN={host}", key, HashAlgorithmName.SHA256);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName(host);
        request.CertificateExtensions.Add(names.Build());
        return request.CreateSelfSigned(DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
    }
}
