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
            $"listen_addresses = '127.0.0.1'\nport = {_port}\nunix_socket_directories = ''\n"
        );
        await Restart();
    }

    /// <summary>PostgreSQL refuses to run as root.</summary>
    private Task<(string, string)> Run(string program, params string[] arguments) =>
        (
            Environment.IsPrivilegedProcess
                ? new Child("runuser", ["-u", "postgres", "--", Path.Join(_programs, program), .. arguments])
                : new Child(Path.Join(_programs, program), arguments)
        ).Ends();
}
