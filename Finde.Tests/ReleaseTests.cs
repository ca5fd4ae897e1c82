using System.Net;
using System.Text.Json;
using System.Text.Json.Nodes;
using Dapper;
using Finde.Core;
using Finde.Core.Discovery;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Grains;
using Finde.Silo.Hosting;
using Finde.Silo.Pages;
using Finde.Silo.Security;
using Finde.Silo.Storage;
using Finde.Tests.Support;
using Serilog.Core;

namespace Finde.Tests;

/// <summary>What each release stored, under Releases/, must open whole. Those files never change.</summary>
[Trait("Needs", "Server")]
public sealed class ReleaseTests(Postgres postgres) : IClassFixture<Postgres>, IDisposable
{
    private static readonly string Stored = Path.Join(AppContext.BaseDirectory, "Releases");
    private static readonly string[] Versions = [.. Directory.GetDirectories(Stored).Select(Path.GetFileName)];

    private readonly TempFolder _folder = new();

    public static TheoryData<string, string> Databases => Every.Pair(Versions, ["home", "cluster"]);

    public static TheoryData<string, string> Models { get; } = ExportedModels();

    [SkippableTheory]
    [MemberData(nameof(Databases))]
    public async Task A_stored_database_keeps_its_results_models_data_verdict_and_checkpoint(
        string version,
        string kind
    )
    {
        Database database =
            kind == "home" ? new SqliteDatabase(CopyHome(version)) : new PostgresDatabase(await Restore(version));
        JsonNode Printed(string name) =>
            JsonNode.Parse(File.ReadAllText(Path.Join(Stored, version, $"{kind}-{name}.json")));
        byte[] stopped = await database.Use(connection =>
            connection.QuerySingleAsync<byte[]>("SELECT payload FROM finde_checkpoints")
        );
        var runner = new ScriptedRunner();
        ClusterKeys.Create(_folder["keys"]);
        await using RunningSilo silo = await RunningSilo.Start(
            new SiloSetup(
                database,
                ClusterKeys.Load(_folder["keys"]),
                "later",
                new Slots(["cpu"]),
                IPAddress.Loopback,
                TestPorts.Take(),
                TestPorts.Take(),
                TestPorts.Take()
            )
            {
                Runner = runner,
            },
            Logger.None
        );
        string[] sweeps = await silo.Grains.Catalog().List();

        SweepReport models = await silo.Grains.Sweep(sweeps[0]).Report();
        SweepReport discovery = await silo.Grains.Sweep(sweeps[1]).Report();
        await silo.Grains.Sweep(sweeps[^1]).Resume();
        SweepTable resumed = await Eventually.Get(silo.Grains.Sweep(sweeps[^1]).Table, table =>
            table.State != SweepState.Running
        );

        AssertKept(Printed("models"), JsonSerializer.SerializeToNode(models.Table, Json.Compact));
        AssertKept(Printed("discover")["table"], JsonSerializer.SerializeToNode(discovery.Table, Json.Compact));
        AssertKept(
            Printed("discover")["formulas"],
            JsonSerializer.SerializeToNode(discovery.Verdict.Formulas, Json.Compact)
        );
        if (File.Exists(Path.Join(Stored, version, $"{kind}-search.json")))
        {
            SweepTable searched = await silo.Grains.Sweep(sweeps[2]).Table();
            AssertKept(Printed("search"), JsonSerializer.SerializeToNode(searched, Json.Compact));
        }

        foreach (SweepReport report in new[] { models, discovery })
        {
            Assert.All(await silo.Grains.Figures(report).Models(default), group =>
                Assert.Contains(group.Figures, figure => figure.Name.EndsWith("-true-drift", StringComparison.Ordinal))
            );
        }

        Checkpoint before = Checkpoint.Read(stopped);
        Checkpoint after = Checkpoint.Read(await silo.Grains.Archive().Model(resumed.Cells[0].Trials[0].Id));
        Assert.Equal(
            (SweepState.Finished, 200_000, before.Losses[0]),
            (resumed.State, after.Iteration, after.Losses[0])
        );
        Assert.InRange(before.Iteration, 1, after.Iteration - 1);
        Assert.Equal(after.Iteration - before.Iteration, runner.IterationsTrained);
    }

    [Theory]
    [MemberData(nameof(Models))]
    public void An_exported_model_predicts_what_it_did(string version, string name)
    {
        double[][] expected =
        [
            .. File.ReadLines(Path.Join(Stored, version, name, "predicted.csv"))
                .Skip(1)
                .Select(line => line.Split(',')[2..].Select(double.Parse).ToArray()),
        ];
        using TrainedModel model = TrainedModel.Load(Path.Join(Stored, version, name));

        Numeric.AssertClose(expected[2], model.Predict(expected[0], 2).Last(), 1e-10);
    }

    [Fact]
    public async Task A_stored_homes_models_and_checkpoint_serve_the_same_sweeps_under_todays_defaults()
    {
        const string Small =
            "width: 4\nbatch: 8\niterations: 40\ntrain-series: 4\ntrain-steps: 30\nseeds: 1\ndataset: "
            + "fhn\ntest-steps: 30";
        await using LocalSilo silo = await LocalSilo.Start(
            database => File.Copy(Path.Join(Stored, "1.0.0", "finde.db"), database),
            "cpu"
        );
        byte[] stopped = await silo.Database.Use(connection =>
            connection.QuerySingleAsync<byte[]>("SELECT payload FROM finde_checkpoints")
        );

        SweepTable measured = await silo.Run(Plans.Parse(Small, "variant=base,cfinde,npm", "k=1"));
        Assert.Equal(0, silo.Runner.IterationsTrained);
        Assert.All(measured.Cells, cell => Assert.NotNull(cell.Validation.Vpt));

        await silo.Run(Plans.Parse(Small, "iterations=200000"));
        Assert.Equal(200_000 - Checkpoint.Read(stopped).Iteration, silo.Runner.IterationsTrained);
    }

    [Theory]
    [InlineData("INSERT INTO finde_schema (version) VALUES (99)", "format version 99")]
    [InlineData(
        """UPDATE finde_grains SET payload = CAST(replace(CAST(payload AS text), '"format":1', '"format":7') AS blob) WHERE kind = 'plan'""",
        "format version 7"
    )]
    public async Task A_home_from_a_newer_version_is_refused_and_left_as_it_was(string change, string cause)
    {
        var database = new SqliteDatabase(CopyHome(Versions[0]));
        Assert.NotEqual(0, await database.Use(connection => connection.ExecuteAsync(change)));
        database.Release();
        byte[] before = await File.ReadAllBytesAsync(_folder["finde.db"]);

        (_, string error) = await Child.Finde("delete", "models", "--home", _folder.Path).Ends(2);

        Assert.Matches($"^finde: .* has {cause}, .* upgrade Finde to open it.\n$", error);
        Assert.Equal(before, await File.ReadAllBytesAsync(_folder["finde.db"]));
    }

    public void Dispose()
    {
        new SqliteDatabase(_folder["finde.db"]).Release();
        _folder.Dispose();
    }

    private static TheoryData<string, string> ExportedModels()
    {
        TheoryData<string, string> models = [];
        foreach (string version in Versions)
        {
            foreach (string folder in Directory.GetDirectories(Path.Join(Stored, version)))
            {
                models.Add(version, Path.GetFileName(folder));
            }
        }

        return models;
    }

    /// <summary>Every field is still there, with its value. New ones may stand beside them.</summary>
    private static void AssertKept(JsonNode then, JsonNode now)
    {
        switch (then)
        {
            case JsonObject fields:
                Assert.All(fields, field =>
                    AssertKept(field.Value, Assert.Contains(field.Key, (IDictionary<string, JsonNode>)now.AsObject()))
                );
                break;
            case JsonArray items:
                Assert.Equal(items.Count, now.AsArray().Count);
                Assert.All(items, (item, i) => AssertKept(item, now[i]));
                break;
            default:
                Assert.Equal(then?.ToJsonString(), now?.ToJsonString());
                break;
        }
    }

    private string CopyHome(string version)
    {
        File.Copy(Path.Join(Stored, version, "finde.db"), _folder["finde.db"]);
        return _folder["finde.db"];
    }

    private async Task<string> Restore(string version)
    {
        string database = await postgres.NewDatabase();

        // A dump empties its connection's search path, so that connection must not be reused.
        await new PostgresDatabase(database + ";Pooling=false").Use(connection =>
            connection.ExecuteAsync(File.ReadAllText(Path.Join(Stored, version, "cluster.sql")))
        );
        return database;
    }
}
