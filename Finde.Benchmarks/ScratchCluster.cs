using System.Diagnostics;
using Dapper;
using Finde.CommandLine;
using Finde.Core;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Grains;
using Finde.Silo.Hosting;
using Finde.Silo.Security;
using Finde.Silo.Storage;
using Npgsql;
using Serilog.Core;

namespace Finde.Benchmarks;

/// <summary>Real silos in this process, talking TLS over loopback, on a database that is dropped afterwards.</summary>
internal sealed class ScratchCluster : IAsyncDisposable
{
    private readonly string _folder = Directory.CreateTempSubdirectory("finde-benchmark-").FullName;
    private readonly string _name = $"finde_benchmark_{Guid.NewGuid():N}";
    private readonly List<RunningSilo> _silos = [];
    private readonly PostgresDatabase? _server;
    private readonly Logger _log;

    private ScratchCluster(string? server) =>
        (_server, _log) = (server is null ? null : new PostgresDatabase(server), Logs.ToFolder(_folder, "benchmark"));

    private IGrainFactory Grains => _silos[0].Grains;

    public static async Task<ScratchCluster> Create(string? server)
    {
        var cluster = new ScratchCluster(server);
        ClusterKeys.Create(cluster._folder);
        await cluster.OnServer($"CREATE DATABASE {cluster._name}");
        return cluster;
    }

    public async Task AddSilo(int slots, ITrialRunner runner)
    {
        // The application name gives each silo a connection pool of its own, as it would have in its own process.
        string name = $"silo{_silos.Count}";
        Database database = OpenDatabase(name);
        SiloSetup setup = SiloSetup.OnLoopback(
            database,
            ClusterKeys.Load(_folder),
            name,
            new Slots([.. Enumerable.Repeat(Training.Cpu, slots)])
        );
        _silos.Add(await RunningSilo.Start(setup with { Runner = runner }, _log));
    }

    /// <summary>The time from submission to the end, polling as <c>finde run</c> does.</summary>
    public async Task<TimeSpan> Run(string sweep)
    {
        SweepPlan plan = SweepPlanner.Plan(SweepFile.Parse(sweep, "benchmark", []));
        long start = Stopwatch.GetTimestamp();
        await Grains.Catalog().Submit(plan);
        SweepState state;
        while ((state = (await Grains.Sweep(plan.Id).Status()).State) == SweepState.Running)
        {
            await Task.Delay(250);
        }

        return state == SweepState.Finished
            ? Stopwatch.GetElapsedTime(start)
            : throw new OperationException($"The sweep ended as {state.Word()}.");
    }

    public async ValueTask DisposeAsync()
    {
        await Task.WhenAll(_silos.Select(silo => silo.DisposeAsync().AsTask()));
        await _log.DisposeAsync();
        await OnServer($"DROP DATABASE {_name} WITH (FORCE)");
        new SqliteDatabase(Path.Join(_folder, "finde.db")).Release();
        Directory.Delete(_folder, recursive: true);
    }

    private async Task OnServer(string sql)
    {
        if (_server is not null)
        {
            await using var connection = await _server.Open();
            await connection.ExecuteAsync(sql);
        }
    }

    private Database OpenDatabase(string application)
    {
        if (_server is null)
        {
            return _silos.Count == 0
                ? new SqliteDatabase(Path.Join(_folder, "finde.db"))
                : throw new InputException("Several silos need --database.");
        }

        var settings = new NpgsqlConnectionStringBuilder(_server.ConnectionString)
        {
            Database = _name,
            ApplicationName = application,
        };
        return new PostgresDatabase(settings.ConnectionString);
    }
}
