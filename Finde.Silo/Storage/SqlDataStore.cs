using Dapper;
using Finde.Grains.Archive;

namespace Finde.Silo.Storage;

internal sealed class SqlDataStore(Database database) : IDataStore
{
    public async Task<int> CountParts(string content)
    {
        const string Sql = "SELECT part FROM finde_data WHERE content = @content ORDER BY part";
        IEnumerable<int> parts = await database.Use(connection => connection.QueryAsync<int>(Sql, new { content }));
        return parts.TakeWhile((part, index) => part == index).Count();
    }

    public Task WritePart(string content, int part, byte[] bytes)
    {
        const string Sql =
            "INSERT INTO finde_data (content, part, payload) VALUES (@content, @part, @bytes) ON CONFLICT DO NOTHING";
        var row = new
        {
            content,
            part,
            bytes,
        };
        return database.Use(connection => connection.ExecuteAsync(Sql, row));
    }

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
