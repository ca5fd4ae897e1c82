using System.Data.Common;
using Dapper;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Grains.Sweeps;

namespace Finde.Silo.Storage;

/// <summary>Creates the tables, or brings older ones up to date, in one transaction under a lock.</summary>
internal static class Schema
{
    /// <summary>
    /// Entry n takes version n to n + 1. A released entry never changes. SQLite takes PostgreSQL's type names as they
    /// are.
    /// </summary>
    private static readonly string[] Migrations =
    [
        """
            CREATE TABLE OrleansQuery (QueryKey text PRIMARY KEY, QueryText text NOT NULL);
            CREATE TABLE finde_grains (
                kind text NOT NULL, name text NOT NULL, version integer NOT NULL, payload bytea NOT NULL,
                PRIMARY KEY (kind, name));
            CREATE TABLE finde_trials (
                id text PRIMARY KEY, state text NOT NULL, attempts integer NOT NULL, strikes integer NOT NULL, whole_device integer NOT NULL,
                node text NOT NULL, silo text NOT NULL, ticket bigint NOT NULL, result text, error text);
            CREATE TABLE finde_checkpoints (trial text PRIMARY KEY, payload bytea NOT NULL);
            CREATE TABLE finde_models (trial text PRIMARY KEY, payload bytea NOT NULL);
            CREATE TABLE finde_clusters (cluster text PRIMARY KEY, version integer NOT NULL);
            CREATE TABLE finde_silos (
                cluster text NOT NULL, address text NOT NULL, port integer NOT NULL, generation integer NOT NULL,
                name text NOT NULL, host text NOT NULL, gateway_port integer NOT NULL, status integer NOT NULL,
                suspicions text, started timestamptz NOT NULL, alive timestamptz NOT NULL,
                PRIMARY KEY (cluster, address, port, generation));
            """,
        "CREATE TABLE finde_data (content text NOT NULL, part integer NOT NULL, payload bytea NOT NULL, "
            + "PRIMARY KEY (content, part))",
        "ALTER TABLE finde_trials ADD COLUMN training text; "
            + "CREATE INDEX finde_trials_training ON finde_trials (training)",
        // What a deletion that was cut short could leave behind.
        """
            DELETE FROM finde_models WHERE trial NOT IN (SELECT id FROM finde_trials WHERE result IS NOT NULL);
            DELETE FROM finde_checkpoints WHERE trial NOT IN (SELECT id FROM finde_trials)
            """,
    ];

    /// <summary>The version that brought training keys, which SQL cannot compute for the trials before it.</summary>
    private const int TrainingKeysVersion = 3;

    public static int Version => Migrations.Length;

    public static async Task Apply(Database database)
    {
        await Migrate(database);
        await database.Prepare();
    }

    private static async Task Migrate(Database database)
    {
        await using DbConnection connection = await database.Open();
        await using DbTransaction transaction = await connection.BeginTransactionAsync();
        Task Run(string sql, object? parameters = null) => connection.ExecuteAsync(sql, parameters, transaction);

        if (database.SchemaLock is { } takeLock)
        {
            await Run(takeLock);
        }

        await Run("CREATE TABLE IF NOT EXISTS finde_schema (version integer PRIMARY KEY)");
        int found = await connection.ExecuteScalarAsync<int>(
            "SELECT coalesce(max(version), 0) FROM finde_schema",
            transaction: transaction
        );
        NewerFormatException.ThrowIfNewer(database.Description, found, Version);
        for (int version = found; version < Version; version++)
        {
            await Run(Migrations[version]);
            await Run("INSERT INTO finde_schema (version) VALUES (@next)", new { next = version + 1 });
        }

        if (found < TrainingKeysVersion)
        {
            await AddTrainingKeys(connection, transaction);
        }

        foreach (
            (string key, string text) in database.IsShared
                ? OrleansStatements.Persistence.Concat(OrleansStatements.Membership)
                : OrleansStatements.Persistence
        )
        {
            await Run(
                """
                INSERT INTO OrleansQuery (QueryKey, QueryText) VALUES (@key, @text)
                ON CONFLICT (QueryKey) DO UPDATE SET QueryText = excluded.QueryText WHERE OrleansQuery.QueryText <> excluded.QueryText
                """,
                new { key, text }
            );
        }

        await transaction.CommitAsync();
    }

    /// <summary>Lets later trials start from the models and checkpoints of the stored sweeps.</summary>
    private static async Task AddTrainingKeys(DbConnection connection, DbTransaction transaction)
    {
        const string Plans = "SELECT payload FROM finde_grains WHERE kind = 'plan'";
        const string Update = "UPDATE finde_trials SET training = @training WHERE id = @Id";
        foreach (byte[] payload in await connection.QueryAsync<byte[]>(Plans, transaction: transaction))
        {
            SweepPlan? plan = new JsonStateSerializer()
                .Deserialize<SweepGrain.StoredPlan>(new BinaryData(payload))
                ?.Plan;
            var keys = (plan?.Trials ?? []).Select(trial => new
            {
                trial.Id,
                training = TrialKey.OfTraining(trial.Settings),
            });
            await connection.ExecuteAsync(Update, keys, transaction);
        }
    }
}
