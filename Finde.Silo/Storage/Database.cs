using System.Data.Common;
using Finde.Core.Text;
using Finde.Grains;

namespace Finde.Silo.Storage;

/// <summary>
/// Where a silo keeps everything. The two databases share their SQL, and differ only in what is here.
/// </summary>
internal abstract class Database
{
    /// <summary>Orleans' name for the ADO.NET provider.</summary>
    public abstract string Invariant { get; }

    /// <summary>May hold a password: never print it.</summary>
    public abstract string ConnectionString { get; }

    /// <summary>Names the database in messages, without any secret.</summary>
    public abstract string Description { get; }

    /// <summary>Whether several silos can share it, and find one another through it.</summary>
    public abstract bool IsShared { get; }

    /// <summary>Run first in the transaction that migrates the schema, to keep other silos out until it ends.</summary>
    public virtual string? SchemaLock => null;

    public abstract Task<DbConnection> Open();

    /// <summary>
    /// SQLite's asynchronous calls block, so a grain's are moved off its scheduler. A trial's own thread may block as
    /// it likes.
    /// </summary>
    public Task<T> Use<T>(Func<DbConnection, Task<T>> action)
    {
        async Task<T> Run()
        {
            await using DbConnection connection = await Open();
            try
            {
                return await action(connection);
            }
            catch (DbException error) when (IsLasting(error))
            {
                throw new StorageException($"{Description}: {error.Message.FirstLine()}");
            }
        }

        return TaskScheduler.Current == TaskScheduler.Default ? Run() : Task.Run(Run);
    }

    /// <summary>Makes any lasting settings of a database whose schema has been found readable.</summary>
    public virtual Task Prepare() => Task.CompletedTask;

    /// <summary>
    /// Whether a statement would fail in the same way later. A full disk or a lost connection can pass.
    /// </summary>
    protected abstract bool IsLasting(DbException error);
}
