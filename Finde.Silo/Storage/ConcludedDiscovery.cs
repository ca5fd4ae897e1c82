using System.Data.Common;
using Dapper;
using Finde.Core.Discovery;
using Finde.Core.Sweeps;
using Finde.Grains;
using Finde.Grains.Archive;
using Finde.Grains.Sweeps;

namespace Finde.Silo.Storage;

/// <summary>A discovery that trained nothing, and so reached its verdict without a silo.</summary>
/// <param name="Contents">Its data, by content hash.</param>
internal sealed record ConcludedDiscovery(SweepPlan Plan, IReadOnlyDictionary<string, byte[]> Contents, Verdict Verdict)
{
    private const string ReadCatalog = "SELECT payload FROM finde_grains WHERE kind = 'catalog' AND name = @name";

    private const string WriteState = """
        INSERT INTO finde_grains (kind, name, version, payload) VALUES (@kind, @name, 1, @payload)
        ON CONFLICT (kind, name) DO UPDATE SET version = finde_grains.version + 1, payload = excluded.payload
        """;

    /// <summary>Writes what the grains would have. No silo may be using the database.</summary>
    /// <returns>False if a deletion was cut short, which the catalog's grain must finish first.</returns>
    public async Task<bool> TryStore(Database database)
    {
        await Schema.Apply(database);
        await using DbConnection connection = await database.Open();
        byte[]? listed = await connection.ExecuteScalarAsync<byte[]?>(ReadCatalog, new { name = Messaging.CatalogKey });
        CatalogGrain.Stored catalog = listed is null ? new() : JsonStateSerializer.Read<CatalogGrain.Stored>(listed)!;
        if (catalog.Deleting is not null)
        {
            return false;
        }

        await Upload(new SqlDataStore(database));
        await using DbTransaction transaction = await connection.BeginTransactionAsync();
        Task Write<T>(string kind, string name, T state)
        {
            byte[] payload = new JsonStateSerializer().Serialize(state).ToArray();
            return connection.ExecuteAsync(
                WriteState,
                new
                {
                    kind,
                    name,
                    payload,
                },
                transaction
            );
        }

        string[] sweeps = [.. catalog.Sweeps.Where(id => id != Plan.Id), Plan.Id];
        await Write("plan", Plan.Id, new SweepGrain.StoredPlan { Plan = Plan });
        await Write("submission", Plan.Id, new Submission { Time = DateTimeOffset.UtcNow });
        await Write("conclusion", Plan.Id, new SweepGrain.Conclusion { Verdict = Verdict });
        await Write("catalog", Messaging.CatalogKey, catalog with { Sweeps = sweeps });
        await transaction.CommitAsync();
        return true;
    }

    private async Task Upload(SqlDataStore store)
    {
        foreach ((string content, byte[] bytes) in Contents)
        {
            foreach ((int part, byte[] slice) in bytes.Chunk(IDataStore.PartBytes).Index())
            {
                await store.WritePart(content, part, slice);
            }
        }
    }
}
