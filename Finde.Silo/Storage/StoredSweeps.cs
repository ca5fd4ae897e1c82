using System.Data.Common;
using Finde.Core;
using Finde.Core.Discovery;
using Finde.Core.Sweeps;
using Finde.Grains;
using Finde.Grains.Scheduling;
using Finde.Grains.Sweeps;
using Microsoft.Data.Sqlite;

namespace Finde.Silo.Storage;

/// <summary>
/// Reads a home's sweeps straight from its database, which takes a tenth of the time that a silo needs to start.
/// </summary>
internal sealed class StoredSweeps : IDisposable
{
    private readonly SqliteConnection _connection;

    private StoredSweeps(string file)
    {
        var settings = new SqliteConnectionStringBuilder
        {
            DataSource = file,
            Mode = SqliteOpenMode.ReadWrite,
            Pooling = false,
        };
        _connection = new SqliteConnection(settings.ConnectionString);
    }

    /// <summary>
    /// Null where a silo must first create or migrate the database, or can say what is wrong with it.
    /// </summary>
    public static StoredSweeps? TryOpen(string file)
    {
        var sweeps = new StoredSweeps(file);
        try
        {
            sweeps._connection.Open();
            if (sweeps.Scalar("SELECT max(version) FROM finde_schema") is long version && version == Schema.Version)
            {
                return sweeps;
            }
        }
        catch (DbException) { }

        sweeps.Dispose();
        return null;
    }

    /// <inheritdoc cref="ICatalogGrain.List"/>
    public string[] List() => Read<CatalogGrain.Stored>("catalog", Messaging.CatalogKey)?.Sweeps ?? [];

    public Submission Submission(string sweep) => Read<Submission>("submission", sweep) ?? new();

    public Verdict? Verdict(string sweep) => Read<SweepGrain.Conclusion>("conclusion", sweep)?.Verdict;

    /// <param name="activity">From the scheduler, if one runs. It must have been asked before this call.</param>
    public SweepProgress Progress(string sweep, SweepActivity? activity)
    {
        SweepPlan plan = Read<SweepGrain.StoredPlan>("plan", sweep)?.Plan
            ?? throw new InputException($"The sweep {sweep} has been deleted.");
        var progress = new SweepProgress(plan)
        {
            Activity = activity,
            AwaitsVerdict = plan.Discovery is not null && Verdict(sweep) is null,
        };
        using SqliteCommand command = _connection.CreateCommand();
        command.CommandText = $"SELECT {TrialRows.Columns} FROM finde_trials WHERE id = @id";
        SqliteParameter id = command.Parameters.Add("id", SqliteType.Text);
        foreach (string trial in plan.AllTrialIds.Distinct())
        {
            id.Value = trial;
            using SqliteDataReader row = command.ExecuteReader();
            if (row.Read())
            {
                progress.Update(TrialRows.Read(row));
            }
        }

        return progress;
    }

    public void Dispose() => _connection.Dispose();

    private T? Read<T>(string kind, string name)
        where T : class =>
        Scalar(
            "SELECT payload FROM finde_grains WHERE kind = @kind AND name = @name",
            new("kind", kind),
            new("name", name)
        )
            is byte[] payload
            ? JsonStateSerializer.Read<T>(payload)
            : null;

    private object? Scalar(string sql, params SqliteParameter[] parameters)
    {
        using SqliteCommand command = _connection.CreateCommand();
        command.CommandText = sql;
        command.Parameters.AddRange(parameters);
        return command.ExecuteScalar();
    }
}
