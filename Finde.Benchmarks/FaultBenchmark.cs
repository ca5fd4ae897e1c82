using System.Collections.Concurrent;
using Dapper;
using Finde.Client.Connections;
using Finde.CommandLine;
using Finde.Core;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Grains;
using Finde.Grains.Nodes;
using Finde.Grains.Sweeps;
using Finde.Silo.Security;
using Finde.Silo.Storage;
using Npgsql;

namespace Finde.Benchmarks;

/// <summary>
/// Real silo processes on PostgreSQL, which meet random faults while they train. Every trial must end once, with the
/// numbers of an undisturbed run.
/// </summary>
internal sealed class FaultBenchmark(PostgresDatabase server, string database, string keys) : IDisposable
{
    private const int SiloCount = 3;

    private const string Sweep = """
        recipe: paper
        dataset: fhn
        variant: dfinde
        k: 2
        width: 8
        batch: 8
        iterations: 1500
        train-series: 3
        train-steps: 40
        test-series: 2
        test-steps: 40
        validation-series: 2
        seeds: 18
        """;

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(500);

    /// <summary>
    /// The others declare a silo dead after about ten seconds, so it outlasts some freezes and not others.
    /// </summary>
    private const int MaxFreezeSeconds = 14;

    private readonly Random _random = new(0);
    private readonly ConcurrentBag<string> _finished = [];
    private readonly List<SiloProcess> _silos = [];
    private readonly List<string> _faults = [];

    public static async Task Run(string? connection, int faults, CancellationToken cancellation)
    {
        var server = new PostgresDatabase(connection ?? throw new InputException("This scenario needs --database."));
        string database = $"finde_benchmark_{Guid.NewGuid():N}";
        string keys = Directory.CreateTempSubdirectory("finde-benchmark-").FullName;
        ClusterKeys.Create(keys);
        await server.Use(session => session.ExecuteAsync($"CREATE DATABASE {database}"));
        try
        {
            using var benchmark = new FaultBenchmark(server, database, keys);
            await benchmark.Run(faults, cancellation);
        }
        finally
        {
            await server.Use(session => session.ExecuteAsync($"DROP DATABASE {database} WITH (FORCE)"));
            Directory.Delete(keys, recursive: true);
        }
    }

    public void Dispose() => _silos.ForEach(silo => silo.Dispose());

    private static bool IsUndisturbed(PlannedTrial trial, TrialRow row)
    {
        TrialResult calm = new TrialRunner(TimeProvider.System)
            .Run(trial.Settings, Training.Cpu, null, new PacedRunner.Pacer(), default)
            .Result;
        return (row.State, row.OneStep, row.Vpt) == (TrialState.Finished, calm.OneStep, calm.Vpt);
    }

    private async Task Run(int faults, CancellationToken cancellation)
    {
        var settings = new NpgsqlConnectionStringBuilder(server.ConnectionString) { Database = database };
        Environment.SetEnvironmentVariable("FINDE_DATABASE", settings.ConnectionString);
        _silos.AddRange(
            Enumerable
                .Range(0, SiloCount)
                .Select(i => new SiloProcess($"silo{i}", ["--keys", keys, "--cpu-slots", "2"], _finished))
        );
        using var supervising = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        Task supervisor = Supervise(supervising.Token);
        List<(PlannedTrial Trial, TrialRow Row)> ended = [];
        try
        {
            await using Session session = await Connect(cancellation);
            for (int round = 0; _faults.Count < faults; round++)
            {
                SweepPlan plan = SweepPlanner.Plan(SweepFile.Parse(Sweep, "faults", [$"data-seed={round}"]));
                await Disturb(session, plan, faults, cancellation);
                ended.AddRange(plan.Trials.Zip((await session.Table(plan.Id)).Cells[0].Trials));
                await Console.Error.WriteLineAsync($"{_faults.Count} faults, {ended.Count} trials");
            }
        }
        finally
        {
            await supervising.CancelAsync();
            await supervisor;
        }

        int wrong = ended.Count(end => !IsUndisturbed(end.Trial, end.Row));
        int twice = _finished.Count - _finished.Distinct().Count();
        Console.WriteLine(
            $"{_faults.Count} faults: "
                + $"{string.Join(", ", _faults.CountBy(kind => kind).Select(kind => $"{kind.Value} {kind.Key}"))}."
        );
        Console.WriteLine(
            $"{ended.Count} trials, of which {ended.Count(end => end.Row.Attempts > 1)} lost an attempt."
        );
        Console.WriteLine($"{wrong} failed or differ from an undisturbed run, and {twice} finished twice.");
        if (wrong + twice > 0)
        {
            throw new OperationException("The faults changed the results.");
        }
    }

    private async Task Supervise(CancellationToken stop)
    {
        while (!stop.IsCancellationRequested)
        {
            _silos.ForEach(silo => silo.KeepRunning());
            await Task.Delay(Poll, stop).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
        }
    }

    private async Task<Session> Connect(CancellationToken cancellation)
    {
        var target = new ClusterTarget([.. _silos.Select(silo => silo.Gateway)], ClusterKeys.Load(keys));
        while (true)
        {
            try
            {
                Session session = await Session.Open(target, cancellation);
                session.OnConnectionChange = _ => { };
                return session;
            }
            catch (OperationException)
            {
                await Task.Delay(Poll, cancellation);
            }
        }
    }

    private async Task Disturb(Session session, SweepPlan plan, int faults, CancellationToken cancellation)
    {
        await session.Call(grains => grains.Catalog().Submit(plan));
        for (
            SweepStatus status;
            (status = await session.Status(plan.Id)).State is SweepState.Running or SweepState.Interrupted;

        )
        {
            // Three faults in a row with no checkpoint between them would rightly fail a trial.
            static bool IsFairGame(IEnumerable<RunningTrial> trials) =>
                trials.Any(trial => trial.Loss is not null)
                && trials.All(trial => trial.HasCheckpointed || trial.Attempt == 1);
            NodeReport[] nodes = await session.Nodes();
            string[] training =
            [
                .. nodes.Where(node => !node.Draining && IsFairGame(node.Running)).Select(node => node.Info.Name),
            ];
            if (training.Length > 0 && _faults.Count < faults)
            {
                string victim = training[_random.Next(training.Length)];
                _faults.Add(await Inject(_silos.Single(silo => silo.Name == victim), cancellation));
            }

            await Task.Delay(Poll * _random.Next(2, 8), cancellation);
        }
    }

    private async Task<string> Inject(SiloProcess silo, CancellationToken cancellation)
    {
        switch (_random.Next(8))
        {
            case < 3:
                await silo.Signal("KILL");
                return "kills";
            case 3 or 4:
                await silo.Signal("TERM");
                return "shutdowns";
            case 5:
                await silo.Signal("STOP");
                await Task.Delay(TimeSpan.FromSeconds(_random.Next(1, MaxFreezeSeconds)), cancellation);
                await silo.Signal("CONT");
                return "freezes";
            default:
                const string Sql = "SELECT pg_terminate_backend(pid) FROM pg_stat_activity WHERE datname = @database";
                await server.Use(session => session.ExecuteAsync(Sql, new { database }));
                return "losses of every database connection";
        }
    }
}
