using Dapper;
using Finde.Grains.Archive;

namespace Finde.Silo.Storage;

internal sealed class SqlDataStore(Database database) : IDataStore
{
    public Task<int> CountParts(string content) =>
        database.Use(async connection =>
            (
                await connection.QueryAsync<int>(
                    "SELECT part FROM finde_data WHERE content = @content ORDER BY part",
                    new { content }
                )
            )
                .TakeWhile((part, index) => part == index)
                .Count()
        );

    public Task WritePart(string content, int part, byte[] bytes) =>
        database.Use(connection =>
            connection.ExecuteAsync(
                "INSERT INTO finde_data (content, part, payload) VALUES (@content, @part, @bytes) ON CONFLICT DO NOTHING",
                new
                {
                    content,
                    part,
                    bytes,
                }
            )
        );

    public Task<byte[]?> ReadPart(string content, int part) =>
        database.Use(connection =>
            connection.ExecuteScalarAsync<byte[]?>(
                "SELECT payload FROM finde_data WHERE content = @content AND part = @part",
                new { content, part }
            )
        );

    public Task Remove(string content) =>
        database.Use(connection =>
            connection.ExecuteAsync("DELETE FROM finde_data WHERE content = @content", new { content })
        );
}
