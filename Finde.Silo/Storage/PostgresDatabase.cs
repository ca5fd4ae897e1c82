using System.Data.Common;
using System.Net.Sockets;
using System.Web;
using Finde.Core;
using Finde.Core.Text;
using Npgsql;

namespace Finde.Silo.Storage;

/// <summary>A cluster's database.</summary>
internal sealed class PostgresDatabase : Database
{
    /// <summary>
    /// A URL's parameters are libpq's. Npgsql has other names for these, and spaces for underscores in the rest.
    /// </summary>
    private static readonly Dictionary<string, string> UrlParameters = new()
    {
        ["connect_timeout"] = "Timeout",
        ["dbname"] = "Database",
        ["gssencmode"] = "GSS Encryption Mode",
        ["sslcert"] = "SSL Certificate",
        ["sslkey"] = "SSL Key",
        ["sslrootcert"] = "Root Certificate",
        ["user"] = "Username",
    };

    private readonly NpgsqlConnectionStringBuilder _settings;

    /// <param name="connection">Npgsql's "Host=…;Database=…", or a postgresql:// URL.</param>
    public PostgresDatabase(string connection)
    {
        try
        {
            _settings =
                connection.StartsWith("postgres", StringComparison.Ordinal)
                && connection.Contains("://", StringComparison.Ordinal)
                    ? FromUrl(new Uri(connection))
                    : new(connection);
            ArgumentException.ThrowIfNullOrEmpty(_settings.Host);
        }
        catch (Exception error)
            when (error is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            // The parser's own message may quote the password.
            throw new InputException(
                "--database is not a PostgreSQL connection string. "
                    + "Write 'Host=HOST;Database=NAME;Username=USER;Password=…' or 'postgresql://USER:…@HOST/NAME'."
            );
        }

        // PostgreSQL allows 100 connections unless told otherwise, and every silo has a pool.
        SetUnlessGiven("Maximum Pool Size", 5);
        SetUnlessGiven("Application Name", "finde-silo");

        // Otherwise Npgsql looks for Kerberos first, and prints an error where its library is absent.
        SetUnlessGiven("GSS Encryption Mode", GssEncryptionMode.Disable);
    }

    public override string Invariant => "Npgsql";

    public override string ConnectionString => _settings.ConnectionString;

    public override string Description =>
        $"PostgreSQL at {_settings.Host}:{_settings.Port}, database {_settings.Database ?? _settings.Username}";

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

    private static NpgsqlConnectionStringBuilder FromUrl(Uri url)
    {
        string[] user = [.. url.UserInfo.Split(':', 2).Select(Uri.UnescapeDataString)];
        var settings = new NpgsqlConnectionStringBuilder
        {
            Host = url.DnsSafeHost,
            Port = url.Port < 0 ? NpgsqlConnection.DefaultPort : url.Port,
            Database = url.AbsolutePath.Length > 1 ? Uri.UnescapeDataString(url.AbsolutePath[1..]) : null,
            Username = user[0].Length > 0 ? user[0] : null,
            Password = user.ElementAtOrDefault(1),
        };
        var query = HttpUtility.ParseQueryString(url.Query);
        foreach (string key in query.AllKeys.OfType<string>())
        {
            string name = UrlParameters.GetValueOrDefault(key) ?? key.Replace('_', ' ');
            settings[
                settings.ContainsKey(name)
                    ? name
                    : throw new InputException(
                        $"--database: the URL has a parameter that Finde does not know, {key.Quoted()}."
                    )
            ] = key == "sslmode" ? query[key]?.Replace("-", "", StringComparison.Ordinal) : query[key];
        }

        return settings;
    }

    private void SetUnlessGiven(string key, object value)
    {
        if (!_settings.ShouldSerialize(key))
        {
            _settings[key] = value;
        }
    }
}
