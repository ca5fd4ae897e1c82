using System.Data.Common;
using Dapper;
using Finde.Core.Serialization;
using Finde.Core.Trials;
using Finde.Grains.Nodes;
using Finde.Grains.Trials;

namespace Finde.Silo.Storage;

/// <summary>The ledger in SQL that both databases understand.</summary>
internal sealed class SqlTrialLedger(Database database) : ITrialLedger
{
    /// <summary>The fence: every write by an attempt carries it.</summary>
    private const string Held = "id = @id AND state = 'running' AND silo = @silo AND ticket = @ticket";

    /// <summary>Dapper passes a list to PostgreSQL as one array, and spells it out for SQLite.</summary>
    private string AmongIds => database.IsShared ? "= ANY(@ids)" : "IN @ids";

    public async Task<Dictionary<string, TrialRecord>> Read(IEnumerable<string> ids)
    {
        Dictionary<string, TrialRecord> records = [];
        await InChunks(ids, async (connection, chunk) =>
        {
            string sql = $"SELECT {TrialRows.Columns} FROM finde_trials WHERE id {AmongIds}";
            await using DbDataReader rows = await connection.ExecuteReaderAsync(sql, new { ids = chunk });
            while (await rows.ReadAsync())
            {
                TrialRecord record = TrialRows.Read(rows);
                records[record.Id] = record;
            }
        });
        return records;
    }

    public Task<int?> Begin(string id, FencingToken token, string node, string trainingKey)
    {
        const string Sql = """
            INSERT INTO finde_trials AS t (id, state, attempts, strikes, whole_device, node, silo, ticket, training)
            VALUES (@id, 'running', 1, 0, 0, @node, @silo, @ticket, @trainingKey)
            ON CONFLICT (id) DO UPDATE
            SET state = 'running', attempts = t.attempts + CASE t.state WHEN 'queued' THEN 1 ELSE 0 END,
                node = @node, silo = @silo, ticket = @ticket, training = @trainingKey
            WHERE t.state = 'queued' OR (t.state = 'running' AND t.silo = @silo AND t.ticket = @ticket)
            RETURNING attempts
            """;
        var values = new
        {
            id,
            node,
            trainingKey,
            silo = token.Silo,
            ticket = token.Sequence,
        };
        return database.Use(connection => connection.ExecuteScalarAsync<int?>(Sql, values));
    }

    public async Task<StoredWeights?> ReadWeights(string id, string trainingKey)
    {
        const string Sql = """
            SELECT coalesce(m.payload, c.payload), t.result
            FROM finde_trials t
            LEFT JOIN finde_models m ON m.trial = t.id
            LEFT JOIN finde_checkpoints c ON c.trial = t.id
            WHERE t.training = @trainingKey AND (m.trial IS NOT NULL OR c.trial IS NOT NULL)
            ORDER BY m.trial IS NULL, t.id <> @id, t.id
            LIMIT 1
            """;
        var (payload, result) = await database.Use(connection =>
            connection.QueryFirstOrDefaultAsync<(byte[]?, string?)>(Sql, new { id, trainingKey })
        );
        return payload is null ? null : new(payload, result is null ? null : Json.Read<TrialResult>(result));
    }

    public Task<byte[]?> ReadModel(string id) =>
        database.Use(connection =>
            connection.ExecuteScalarAsync<byte[]?>("SELECT payload FROM finde_models WHERE trial = @id", new { id })
        );

    public Task<bool> SaveCheckpoint(string id, FencingToken token, byte[] checkpoint) =>
        UpdateHeld(
            id,
            token,
            "strikes = 0",
            new { checkpoint },
            "INSERT INTO finde_checkpoints (trial, payload) SELECT id, "
                + "@checkpoint FROM held WHERE true ON CONFLICT (trial) DO UPDATE SET payload = excluded.payload"
        );

    public Task<bool> PassCheckpoint(string id, FencingToken token, string receiver, byte[] checkpoint) =>
        UpdateHeld(
            id,
            token,
            "strikes = strikes",
            new { receiver, checkpoint },
            "INSERT INTO finde_checkpoints (trial, payload) SELECT @receiver, @checkpoint FROM held "
                + "WHERE NOT EXISTS (SELECT 1 FROM finde_trials t WHERE t.id = @receiver AND t.state <> 'queued') "
                + "ON CONFLICT (trial) DO NOTHING"
        );

    public Task<bool> Finish(string id, FencingToken token, TrialResult result, byte[] model) =>
        UpdateHeld(
            id,
            token,
            "state = @state, result = @result, error = NULL",
            new
            {
                state = (result.Divergence is null ? TrialState.Finished : TrialState.Diverged).Word(),
                result = Json.Write(result),
                model,
            },
            "INSERT INTO finde_models (trial, payload) SELECT id, @model FROM held WHERE true "
                + "ON CONFLICT (trial) DO UPDATE SET payload = excluded.payload",
            "DELETE FROM finde_checkpoints WHERE trial IN (SELECT id FROM held)"
        );

    public Task<bool> Requeue(string id, FencingToken token, string? trainingKey = null) =>
        UpdateHeld(
            id,
            token,
            "state = 'queued', attempts = attempts - 1, training = coalesce(@trainingKey, training)",
            new { trainingKey }
        );

    public Task<bool> RecordFailure(string id, FencingToken token, string error, bool outOfMemory = false) =>
        UpdateHeld(
            id,
            token,
            "state = CASE WHEN strikes + 1 >= @most THEN 'failed' ELSE 'queued' END, strikes = strikes + 1, "
                + "whole_device = whole_device | @whole, error = @error",
            new
            {
                error,
                most = TrialRecord.MaxFailures,
                whole = outOfMemory ? 1 : 0,
            }
        );

    public Task ResetFailed(IEnumerable<string> ids) =>
        InChunks(ids, (connection, chunk) =>
            connection.ExecuteAsync(
                "UPDATE finde_trials SET state = 'queued', attempts = 0, strikes = 0, "
                    + $"error = NULL WHERE state = 'failed' AND id {AmongIds}",
                new { ids = chunk }
            )
        );

    /// <summary>
    /// A trial goes whole or not at all. PostgreSQL runs one command's statements as a transaction by itself.
    /// </summary>
    public Task Remove(IEnumerable<string> ids) => InChunks(ids, async (connection, chunk) =>
        {
            string sql =
                $"DELETE FROM finde_trials WHERE id {AmongIds}; "
                + $"DELETE FROM finde_checkpoints WHERE trial {AmongIds}; "
                + $"DELETE FROM finde_models WHERE trial {AmongIds}";
            await using DbTransaction? transaction = database.IsShared
                ? null
                : await connection.BeginTransactionAsync();
            await connection.ExecuteAsync(sql, new { ids = chunk }, transaction);
            await (transaction?.CommitAsync() ?? Task.CompletedTask);
        });

    /// <summary>
    /// Updates a record that the attempt holds, together with the statements in <paramref name="then"/>, to which the
    /// table <c>held</c> gives its id. For PostgreSQL it is all one statement: a silo that froze inside a transaction
    /// would keep the row locked against the attempt that replaces it.
    /// </summary>
    private Task<bool> UpdateHeld(
        string id,
        FencingToken token,
        string assignments,
        object? values = null,
        params string[] then
    ) =>
        database.Use(async connection =>
        {
            var parameters = new DynamicParameters(
                new
                {
                    id,
                    silo = token.Silo,
                    ticket = token.Sequence,
                }
            );
            parameters.AddDynamicParams(values);
            string update = $"UPDATE finde_trials SET {assignments} WHERE {Held}";
            if (database.IsShared)
            {
                string steps = string.Concat(then.Select((statement, i) => $", step{i} AS ({statement})"));
                return await connection.ExecuteScalarAsync<bool>(
                    $"WITH held AS ({update} RETURNING id){steps} SELECT count(*) > 0 FROM held",
                    parameters
                );
            }

            await using DbTransaction transaction = await connection.BeginTransactionAsync();
            bool held = await connection.ExecuteAsync(update, parameters, transaction) == 1;
            foreach (string statement in held ? then : [])
            {
                await connection.ExecuteAsync($"WITH held AS (SELECT @id AS id) {statement}", parameters, transaction);
            }

            await transaction.CommitAsync();
            return held;
        });

    private async Task InChunks(IEnumerable<string> ids, Func<DbConnection, string[], Task> action)
    {
        foreach (string[] chunk in ids.Distinct().Chunk(database.IsShared ? 5000 : 200))
        {
            await database.Use(async connection =>
            {
                await action(connection, chunk);
                return true;
            });
        }
    }
}
