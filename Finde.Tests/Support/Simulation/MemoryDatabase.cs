using System.Data.Common;
using Finde.Silo.Storage;
using Microsoft.Data.Sqlite;

namespace Finde.Tests.Support.Simulation;

/// <summary>SQLite without a file, which lasts until it is disposed of.</summary>
internal sealed class MemoryDatabase : Database, IDisposable
{
    private readonly SqliteConnection _keeper;

    public MemoryDatabase()
    {
        _keeper = new SqliteConnection(ConnectionString);
        _keeper.Open();
    }

    public override string Invariant => "System.Data.SQLite";

    public override string ConnectionString { get; } = $"Data Source=file:/{Guid.NewGuid():N}?vfs=memdb";

    public override string Description => "memory";

    public override bool IsShared => false;

    public override async Task<DbConnection> Open()
    {
        var connection = new SqliteConnection(ConnectionString);
        await connection.OpenAsync();
        return connection;
    }

    public void Dispose()
    {
        SqliteConnection.ClearPool(_keeper);
        _keeper.Dispose();
    }

    protected override bool IsLasting(DbException error) => true;
}
