using System.Data.Common;
using Dapper;
using Finde.Core.Serialization;
using Finde.Core.Trials;
using Finde.Grains.Nodes;
using Finde.Grains.Trials;

namespace Finde.Silo.Storage;

/// <summary>
/// The ledger in SQL that both databases understand. The column <c>strikes</c> counts failures, and <c>ticket</c> is
/// the fencing token's sequence number.
/// </summary>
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
            string sql =
                "SELECT id, state, attempts, strikes, whole_device AS WholeDevice, node, silo, ticket, "
                + $"result, error FROM finde_trials WHERE id {AmongIds}";
            foreach (Row row in await connection.QueryAsync<Row>(sql, new { ids = chunk }))
            {
                records[row.Id] = row.ToRecord();
            }
        });
        return records;
    }

    public Task<int?> Begin(string id, FencingToken token, string node) =>
        database.Use(connection =>
            connection.ExecuteScalarAsync<int?>(
                """
                INSERT INTO finde_trials AS t (id, state, attempts, strikes, whole_device, node, silo, ticket) VALUES (@id, 'running', 1, 0, 0, @node, @silo, @ticket)
                ON CONFLICT (id) DO UPDATE
                SET state = 'running', attempts = t.attempts + CASE t.state WHEN 'queued' THEN 1 ELSE 0 END, node = @node, silo = @silo, ticket = @ticket
                WHERE t.state = 'queued' OR (t.state = 'running' AND t.silo = @silo AND t.ticket = @ticket)
                RETURNING attempts
                """,
                new
                {
                    id,
                    node,
                    silo = token.Silo,
                    ticket = token.Sequence,
                }
            )
        );

    public Task<byte[]?> ReadCheckpoint(string id) => ReadPayload("finde_checkpoints", id);

    public Task<byte[]?> ReadModel(string id) => ReadPayload("finde_models", id);

    public Task<bool> SaveCheckpoint(string id, FencingToken token, byte[] checkpoint) =>
        UpdateHeld(
            id,
            token,
            "strikes = 0",
            new { checkpoint },
            "INSERT INTO finde_checkpoints (trial, payload) SELECT id, "
                + "@checkpoint FROM held WHERE true ON CONFLICT (trial) DO UPDATE SET payload = excluded.payload"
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
            "INSERT INTO finde_models (trial, payload) SELECT id, @model FROM held",
            "DELETE FROM finde_checkpoints WHERE trial IN (SELECT id FROM held)"
        );

    public Task<bool> Requeue(string id, FencingToken token) =>
        UpdateHeld(id, token, "state = 'queued', attempts = attempts - 1");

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

    /// <summary>The records go first, so that no finished trial is ever without its model.</summary>
    public Task Remove(IEnumerable<string> ids) =>
        InChunks(ids, (connection, chunk) =>
            connection.ExecuteAsync(
                $"DELETE FROM finde_trials WHERE id {AmongIds}; "
                    + $"DELETE FROM finde_checkpoints WHERE trial {AmongIds}; "
                    + $"DELETE FROM finde_models WHERE trial {AmongIds}",
                new { ids = chunk }
            )
        );

    private Task<byte[]?> ReadPayload(string table, string id) =>
        database.Use(connection =>
            connection.ExecuteScalarAsync<byte[]?>($"SELECT payload FROM {table} WHERE trial = @id", new { id })
        );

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

    private sealed class Row
    {
        public required string Id { get; init; }

        public required string State { get; init; }

        public required string Node { get; init; }

        public required string Silo { get; init; }

        public long Ticket { get; init; }

        public int Attempts { get; init; }

        public int Strikes { get; init; }

        public int WholeDevice { get; init; }

        public string? Result { get; init; }

        public string? Error { get; init; }

        public TrialRecord ToRecord() =>
            new(
                Id,
                Enum.Parse<TrialState>(State, ignoreCase: true),
                Attempts,
                Strikes,
                WholeDevice != 0,
                Node,
                new FencingToken(Silo, Ticket),
                Result is null ? null : Json.Read<TrialResult>(Result),
                Error
            );
    }
}
