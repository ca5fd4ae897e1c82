using System.Net;
using System.Net.Sockets;
using Dapper;
using Finde.Core.Serialization;
using Finde.Core.Trials;
using Finde.Grains;
using Finde.Grains.Nodes;
using Finde.Grains.Trials;
using Finde.Silo.Storage;
using Finde.Tests.Support;
using Microsoft.Extensions.DependencyInjection;
using Npgsql;
using Orleans.Serialization;

namespace Finde.Tests.Silo;

/// <summary>One suite for both databases.</summary>
[Trait("Needs", "Server")]
public sealed class StorageTests(Postgres postgres) : IClassFixture<Postgres>, IDisposable
{
    private static readonly FencingToken Old = new("silo-a", 1);
    private static readonly FencingToken New = new("silo-b", 1);
    private static readonly TrialResult Result = new("simd", 1.5, 0.5, 3.3e-8, 0.1 + 0.2);

    private readonly TempFolder _folder = new();
    private Database _database;

    public static TheoryData<string> Databases => ["sqlite", "postgres"];

    [SkippableTheory]
    [MemberData(nameof(Databases))]
    public async Task An_attempt_that_was_given_up_for_dead_can_overwrite_nothing(string kind)
    {
        SqlTrialLedger ledger = await Ledger(kind);
        Assert.Equal(1, await ledger.Begin("t", Old, "a", "training"));
        Assert.Null(await ledger.Begin("t", New, "b", "training"));
        Assert.True(await ledger.RecordFailure("t", Old, "lost"));
        Assert.Equal(2, await ledger.Begin("t", New, "b", "training"));
        Assert.True(await ledger.SaveCheckpoint("t", New, [2]));

        Assert.False(await ledger.SaveCheckpoint("t", Old, [1]));
        Assert.False(await ledger.Finish("t", Old, Result, [1]));
        Assert.False(await ledger.Requeue("t", Old));
        Assert.False(await ledger.RecordFailure("t", Old, "late"));

        Assert.Equal([2], (await ledger.ReadWeights("t", "training")).Payload);
        Assert.Null(await ledger.ReadModel("t"));
        Assert.Equal(
            new TrialRecord("t", TrialState.Running, 2, 0, false, "b", New, null, "lost") { TrainingKey = "training" },
            (await ledger.Read(["t"]))["t"]
        );
    }

    [SkippableTheory]
    [MemberData(nameof(Databases))]
    public async Task A_finished_result_never_changes_and_leaves_no_checkpoint(string kind)
    {
        SqlTrialLedger ledger = await Ledger(kind);
        await ledger.Begin("t", Old, "a", "training");
        Assert.Equal(1, await ledger.Begin("t", Old, "a", "training"));
        await ledger.SaveCheckpoint("t", Old, [1]);

        Assert.True(await ledger.Finish("t", Old, Result, [9]));

        Assert.False(await ledger.Finish("t", Old, Result with { Vpt = 1 }, [8]));
        await ledger.ResetFailed(["t"]);
        Assert.Null(await ledger.Begin("t", New, "b", "training"));
        Assert.Equal(
            Result,
            Assert.Single(await ledger.Read(Enumerable.Range(0, 6000).Select(i => $"'{i}").Append("t"))).Value.Result
        );
        Assert.Equal([9], await ledger.ReadModel("t"));
        Assert.Equal(
            0,
            await _database.Use(connection =>
                connection.ExecuteScalarAsync<int>("SELECT count(*) FROM finde_checkpoints")
            )
        );
    }

    [SkippableTheory]
    [MemberData(nameof(Databases))]
    public async Task A_checkpoint_is_passed_only_by_a_holder_and_only_to_a_waiting_trial_that_has_none(string kind)
    {
        SqlTrialLedger ledger = await Ledger(kind);
        await ledger.Begin("t", Old, "a", "training");
        await ledger.Begin("running", New, "b", "of running");

        Assert.False(await ledger.PassCheckpoint("t", New, "waiting", [1]));
        Assert.True(await ledger.PassCheckpoint("t", Old, "waiting", [2]));
        await ledger.PassCheckpoint("t", Old, "waiting", [3]);
        await ledger.PassCheckpoint("t", Old, "running", [4]);

        await ledger.Begin("waiting", New, "b", "of waiting");
        Assert.Equal([2], (await ledger.ReadWeights("waiting", "of waiting")).Payload);
        Assert.Null(await ledger.ReadWeights("running", "of running"));
        Assert.Null(await ledger.ReadWeights("t", "training"));
    }

    [SkippableTheory]
    [MemberData(nameof(Databases))]
    public async Task Three_failures_without_progress_fail_a_trial_and_handing_back_is_free(string kind)
    {
        SqlTrialLedger ledger = await Ledger(kind);
        List<(TrialState, int)> history = [];
        foreach ((int ticket, char fate) in "xxpxhx".Index())
        {
            var token = new FencingToken("silo", ticket);
            await ledger.Begin("t", token, "a", "training");
            await (fate == 'p' ? ledger.SaveCheckpoint("t", token, [1]) : Task.CompletedTask);
            await (fate == 'h' ? ledger.Requeue("t", token) : ledger.RecordFailure("t", token, "lost"));
            TrialRecord record = (await ledger.Read(["t"]))["t"];
            history.Add((record.State, record.Attempts));
        }

        Assert.Equal(
            [
                (TrialState.Queued, 1),
                (TrialState.Queued, 2),
                (TrialState.Queued, 3),
                (TrialState.Queued, 4),
                (TrialState.Queued, 4),
                (TrialState.Failed, 5),
            ],
            history
        );
    }

    [SkippableTheory]
    [MemberData(nameof(Databases))]
    public async Task Several_silos_may_create_the_schema_at_once(string kind)
    {
        Database database = await Empty(kind);

        await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => Task.Run(() => Schema.Apply(database))));

        await using var connection = await database.Open();
        Assert.Equal(Schema.Version, await connection.ExecuteScalarAsync<int>("SELECT count(*) FROM finde_schema"));
    }

    [SkippableTheory]
    [MemberData(nameof(Databases))]
    public async Task A_newer_schema_is_refused_and_left_untouched(string kind)
    {
        Database database = await Empty(kind);
        await Schema.Apply(database);
        await using var connection = await database.Open();
        await connection.ExecuteAsync(
            "INSERT INTO finde_schema (version) VALUES (99); UPDATE OrleansQuery SET QueryText = 'newer'"
        );

        Assert.Contains(
            "version 99",
            (await Assert.ThrowsAsync<NewerFormatException>(() => Schema.Apply(database))).Message
        );
        Assert.Equal(["newer"], await connection.QueryAsync<string>("SELECT DISTINCT QueryText FROM OrleansQuery"));
    }

    [Fact]
    public async Task A_server_that_falls_silent_in_the_TLS_handshake_is_given_up_on()
    {
        using var server = new TcpListener(IPAddress.Loopback, 0);
        server.Start();
        Task opening = new PostgresDatabase(
            $"Host=127.0.0.1;Port={((IPEndPoint)server.LocalEndpoint).Port};Username=finde;Timeout=1;SSL Mode=Require"
        ).Open();
        using Socket accepted = await server.AcceptSocketAsync();
        await accepted.ReceiveAsync(new byte[8]);
        await accepted.SendAsync("S"u8.ToArray());

        Assert.True((await Assert.ThrowsAsync<NpgsqlException>(() => opening.WaitAsync(Eventually.Limit))).IsTransient);
    }

    [Fact]
    public void A_database_error_keeps_its_cause_on_the_way_to_a_client()
    {
        using ServiceProvider services = new ServiceCollection().AddFindeMessaging().BuildServiceProvider();
        var serializer = services.GetRequiredService<Serializer>();

        Exception sent = new PostgresException(
            "No space left on device",
            "ERROR",
            "ERROR",
            PostgresErrorCodes.DiskFull
        );

        Assert.Contains("No space left", serializer.Deserialize<Exception>(serializer.SerializeToArray(sent)).Message);
    }

    [Fact]
    public void Grain_state_carries_its_format_and_no_type_names()
    {
        var serializer = new JsonStateSerializer();

        Assert.Equal("""{"format":1,"state":{"silo":"silo-a","sequence":1}}""", serializer.Serialize(Old).ToString());
        Assert.Equal(Old, serializer.Deserialize<FencingToken>(serializer.Serialize(Old)));
        Assert.Throws<NewerFormatException>(() =>
            serializer.Deserialize<FencingToken>(new BinaryData("""{"format":2,"state":{}}"""))
        );
    }

    public void Dispose()
    {
        new SqliteDatabase(_folder["finde.db"]).Release();
        _folder.Dispose();
    }

    private async Task<Database> Empty(string kind) =>
        kind == "sqlite" ? new SqliteDatabase(_folder["finde.db"]) : new PostgresDatabase(await postgres.NewDatabase());

    private async Task<SqlTrialLedger> Ledger(string kind)
    {
        _database = await Empty(kind);
        await Schema.Apply(_database);
        return new SqlTrialLedger(_database);
    }
}
