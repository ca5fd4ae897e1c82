using System.Data.Common;
using Dapper;
using Microsoft.Data.Sqlite;
using SQLitePCL;

namespace Finde.Silo.Storage;

/// <summary>
/// An embedded silo's file. The provider begins every transaction as a writer, which is all the locking that the schema
/// needs.
/// </summary>
internal sealed class SqliteDatabase(string path) : Database
{
    /// <summary>Orleans keeps this name, though it loads Microsoft.Data.Sqlite.</summary>
    public override string Invariant => "System.Data.SQLite";

    public override string ConnectionString { get; } =
        new SqliteConnectionStringBuilder { DataSource = path }.ToString();

    public override string Description => path;

    public override bool IsShared => false;

    public override async Task<DbConnection> Open()
    {
        var connection = new SqliteConnection(ConnectionString);
        await connection.OpenAsync();

        // SQLite's own wait for a writer starts at a millisecond; the provider's sleeps for 150.
        await connection.ExecuteAsync("PRAGMA busy_timeout = 30000");
        return connection;
    }

    public override async Task Prepare()
    {
        await using DbConnection connection = await Open();
        await connection.ExecuteAsync("PRAGMA journal_mode = WAL");
    }

    /// <summary>Closes the pooled connections, which folds the write-ahead log into the file.</summary>
    public void Release()
    {
        using var connection = new SqliteConnection(ConnectionString);
        SqliteConnection.ClearPool(connection);
    }

    protected override bool IsLasting(DbException error) =>
        error
            is SqliteException
            {
                SqliteErrorCode: raw.SQLITE_ERROR
                    or raw.SQLITE_CONSTRAINT
                    or raw.SQLITE_CORRUPT
                    or raw.SQLITE_MISMATCH
                    or raw.SQLITE_NOTADB
                    or raw.SQLITE_TOOBIG
            };
}
