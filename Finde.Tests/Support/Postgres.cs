using Dapper;
using Npgsql;

namespace Finde.Tests.Support;

/// <summary>A real PostgreSQL on loopback, started when a test first asks for a database.</summary>
public sealed class Postgres : IAsyncLifetime
{
    public const string Password = "s3cret-of-the-tests";

    private readonly int _port = TestPorts.Take();
    private string _programs;
    private string _folder;
    private int _databases;

    /// <summary>In place of loopback: a test's own network namespace, and its address there.</summary>
    internal (string[] Prefix, string Address)? Machine { get; init; }

    private string Data => Path.Join(_folder, "data");

    /// <summary>The connection string of a new, empty database.</summary>
    public async Task<string> NewDatabase()
    {
        if (_folder is null)
        {
            await Start();
        }

        string name = $"test{++_databases}";
        string server = $"Host=127.0.0.1;Port={_port};Username=finde;Password={Password}";
        await using var connection = new NpgsqlConnection(
            $"{server};Database=postgres;Pooling=false;GSS Encryption Mode=Disable"
        );
        await connection.ExecuteAsync($"CREATE DATABASE {name}");
        return $"{server};Database={name}";
    }

    /// <summary>The same in libpq's form, for a user of its own, behind a first host that is down.</summary>
    public async Task<string> NewDatabase(string password)
    {
        var owner = new NpgsqlConnectionStringBuilder(await NewDatabase()) { Pooling = false };
        owner.GssEncryptionMode = GssEncryptionMode.Disable;
        await using var connection = new NpgsqlConnection(owner.ConnectionString);
        await connection.ExecuteAsync($"CREATE ROLE {owner.Database} SUPERUSER LOGIN PASSWORD $p${password}$p$");
        string servers = $"host=127.0.0.1,127.0.0.1 port={TestPorts.Take()},{_port}";
        return $"{servers} dbname={owner.Database} user={owner.Database} password='{password.Replace("'", "\\'")}'";
    }

    /// <summary>
    /// Starts it on its <see cref="Machine"/>, and returns the connection string of its first database.
    /// </summary>
    public async Task<string> StartOnMachine()
    {
        await Start();
        return $"Host={Machine.Value.Address};Port={_port};Username=finde;Password={Password};Database=postgres";
    }

    /// <summary>As in a power cut: no shutdown checkpoint is written.</summary>
    public Task Crash() => Run("pg_ctl", "stop", "-D", Data, "-m", "immediate");

    public Task Restart() => Run("pg_ctl", "start", "-D", Data, "-w", "-l", Path.Join(_folder, "log"));

    public Task InitializeAsync() => Task.CompletedTask;

    public async Task DisposeAsync()
    {
        if (_folder is not null)
        {
            if (File.Exists(Path.Join(Data, "postmaster.pid")))
            {
                await Crash();
            }

            Directory.Delete(_folder, recursive: true);
        }
    }

    private async Task Start()
    {
        string[] debian = Directory.Exists("/usr/lib/postgresql")
            ? [.. Directory.GetDirectories("/usr/lib/postgresql").Select(version => Path.Join(version, "bin"))]
            : [];
        _programs = Path.GetDirectoryName(Tools.Require("PostgreSQL", ["initdb"], debian));
        _folder = Directory.CreateTempSubdirectory("finde-postgres-").FullName;
        await File.WriteAllTextAsync(Path.Join(_folder, "password"), Password);
        if (Environment.IsPrivilegedProcess)
        {
            await new Child("chown", ["-R", "postgres", _folder]).Ends();
        }

        await Run(
            "initdb",
            "-D",
            Data,
            "-U",
            "finde",
            "--auth=scram-sha-256",
            "--pwfile",
            Path.Join(_folder, "password"),
            "--no-sync",
            "--no-locale",
            "-E",
            "UTF8"
        );
        await File.AppendAllTextAsync(
            Path.Join(Data, "postgresql.conf"),
            $"listen_addresses = '{Machine?.Address ?? "127.0.0.1"}'\nport = {_port}\nunix_socket_directories = ''\n"
        );
        await File.AppendAllTextAsync(Path.Join(Data, "pg_hba.conf"), "host all all samenet scram-sha-256\n");
        await Restart();
    }

    /// <summary>PostgreSQL refuses to run as root.</summary>
    private Task<(string, string)> Run(string program, params string[] arguments)
    {
        string[] asOwner = Environment.IsPrivilegedProcess ? ["runuser", "-u", "postgres", "--"] : [];
        string[] command = [.. Machine?.Prefix ?? [], .. asOwner, Path.Join(_programs, program), .. arguments];
        return new Child(command[0], command[1..]).Ends();
    }
}
