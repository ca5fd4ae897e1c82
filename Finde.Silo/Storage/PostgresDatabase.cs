using System.Data.Common;
using System.Net.Sockets;
using Npgsql;

namespace Finde.Silo.Storage;

/// <summary>A cluster's database.</summary>
internal sealed class PostgresDatabase : Database
{
    private readonly NpgsqlConnectionStringBuilder _settings;

    /// <param name="connection">In any form that <see cref="ConnectionStrings"/> reads.</param>
    public PostgresDatabase(string connection)
    {
        _settings = ConnectionStrings.Parse(connection);

        // PostgreSQL allows 100 connections unless told otherwise, and every silo has a pool.
        SetUnlessGiven("Maximum Pool Size", 5);
        SetUnlessGiven("Application Name", "finde-silo");

        // Otherwise Npgsql looks for Kerberos first, and prints an error where its library is absent.
        SetUnlessGiven("GSS Encryption Mode", GssEncryptionMode.Disable);
    }

    public override string Invariant => "Npgsql";

    public override string ConnectionString => _settings.ConnectionString;

    public override string Description =>
        $"PostgreSQL at {Servers}, database {_settings.Database ?? _settings.Username}";

    private string Servers => _settings.Host!.Contains(',') ? _settings.Host : $"{_settings.Host}:{_settings.Port}";

    public override bool IsShared => true;

    /// <summary>
    /// The key is "finde" in ASCII. The timeout frees the lock from a silo that freezes while it has it.
    /// </summary>
    public override string SchemaLock =>
        "SET LOCAL idle_in_transaction_session_timeout = '20s'; SELECT pg_advisory_xact_lock(439855588453)";

    public override async Task<DbConnection> Open()
    {
        // Npgsql's own timeout does not cover the TLS handshake.
        using var limit = new CancellationTokenSource(
            _settings.Timeout > 0 ? TimeSpan.FromSeconds(_settings.Timeout + 1) : Timeout.InfiniteTimeSpan
        );
        var connection = new NpgsqlConnection(ConnectionString);
        try
        {
            await connection.OpenAsync(limit.Token);
        }
        catch (Exception error)
            when (error is SocketException or OperationCanceledException || limit.IsCancellationRequested)
        {
            // These escape Npgsql unwrapped, and callers retry on DbException alone.
            throw error is SocketException
                ? new NpgsqlException(error.Message, error)
                : new NpgsqlException("The server did not answer in time", new TimeoutException());
        }

        return connection;
    }

    /// <summary>By the SQLSTATE's class: bad data, a constraint, syntax or access, a limit, and corruption.</summary>
    protected override bool IsLasting(DbException error) =>
        error.SqlState?[..2] is "22" or "23" or "42" or "54" or "XX";

    private void SetUnlessGiven(string key, object value)
    {
        if (!_settings.ShouldSerialize(key))
        {
            _settings[key] = value;
        }
    }
}
