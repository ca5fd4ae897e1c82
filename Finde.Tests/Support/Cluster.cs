using Dapper;
using Finde.Client.Connections;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using Finde.Grains;
using Finde.Grains.Sweeps;
using Finde.Silo.Security;
using Finde.Silo.Storage;

namespace Finde.Tests.Support;

/// <summary>Silo processes on one PostgreSQL database, and a client of theirs that survives them.</summary>
internal sealed class Cluster : IAsyncDisposable
{
    private readonly List<Node> _nodes = [];
    private Session _session;

    public Cluster(string database)
    {
        Database = database;
        ClusterKeys.Create(Keys);
    }

    public TempFolder Folder { get; } = new();

    public string Database { get; }

    public string Keys => Folder["keys"];

    public IReadOnlyList<Node> Nodes => _nodes;

    /// <summary>Checks that every trial has the very numbers that it has when nothing disturbs it.</summary>
    public static void AssertUndisturbed(SweepPlan plan, SweepTable table, params int[] exceptSeeds) =>
        Assert.Equal(
            plan.Trials.Where(trial => !exceptSeeds.Contains(trial.Settings.Seed))
                .Select(trial =>
                    Recorder.Run(trial.Settings) is var result
                        ? (trial.Id, TrialState.Finished, result.OneStep, result.Vpt)
                        : default
                ),
            table
                .Cells.SelectMany(cell => cell.Trials)
                .Where(row => !exceptSeeds.Contains(row.Seed))
                .Select(row => (row.Id, row.State, row.OneStep, row.Vpt))
        );

    /// <summary>Starts a silo, on the ports of the last one of that name if there was one.</summary>
    public async Task<Node> Start(
        string name,
        string slots = "cpu",
        int numerics = TrialKey.NumericsVersion,
        params string[] flags
    )
    {
        int[] ports = _nodes.FindLast(node => node.Name == name)?.Ports
            ?? [TestPorts.Take(), TestPorts.Take(), TestPorts.Take()];
        var started = new Node(
            name,
            ports,
            Child.Dotnet(
                "Finde.Tests",
                [
                    "--keys",
                    Keys,
                    "--name",
                    name,
                    "--port",
                    $"{ports[0]}",
                    "--gateway-port",
                    $"{ports[1]}",
                    "--http-port",
                    $"{ports[2]}",
                    .. flags,
                ],
                new Dictionary<string, string>
                {
                    ["FINDE_DATABASE"] = Database,
                    [TestSilo.HoldsVariable] = Folder[""],
                    [TestSilo.SlotsVariable] = slots,
                    [TestSilo.NumericsVariable] = $"{numerics}",
                }
            )
        );
        _nodes.Add(started);
        await started.Process.Says("Joined the cluster");
        return started;
    }

    public async Task<T> Call<T>(Func<IGrainFactory, Task<T>> call)
    {
        _session ??= await Session.Open(
            new ClusterTarget([.. _nodes.Select(node => node.Gateway).Distinct()], ClusterKeys.Load(Keys)),
            default
        );
        return await _session.Call(call);
    }

    /// <summary>Waits until the scheduler has had a report from so many.</summary>
    public Task Hears(int silos) =>
        Eventually.Get(() => Call(grains => grains.Scheduler().Nodes()), nodes => nodes.Length == silos);

    /// <param name="hold">One of <see cref="ScriptedRunner.Hold"/>.</param>
    public void Hold(string hold) => Folder.Write(hold, "");

    public void Release(string hold) => File.Delete(Folder[hold]);

    public Task Submit(SweepPlan plan) =>
        Call(async grains =>
        {
            await grains.Catalog().Submit(plan);
            return true;
        });

    public Task<SweepStatus> Until(SweepPlan plan, Func<SweepStatus, bool> wanted) =>
        Eventually.Get(() => Call(grains => grains.Sweep(plan.Id).Status()), wanted);

    public async Task<SweepTable> End(SweepPlan plan)
    {
        await Until(plan, status => status.State is SweepState.Finished or SweepState.Failed);
        return await Call(grains => grains.Sweep(plan.Id).Table());
    }

    public async Task Disconnect()
    {
        await (_session?.DisposeAsync() ?? default);
        _session = null;
    }

    public async Task<long> Count(string rows)
    {
        await using var connection = await new PostgresDatabase(Database + ";Pooling=false").Open();
        return await connection.ExecuteScalarAsync<long>($"SELECT count(*) FROM {rows}");
    }

    public Child Finde(params string[] arguments) =>
        Child.Finde([.. arguments, "--cluster", _nodes.First(node => !node.Process.HasExited).Gateway, "--keys", Keys]);

    public async ValueTask DisposeAsync()
    {
        await Disconnect();
        _nodes.ForEach(node => node.Process.Dispose());
        Folder.Dispose();
    }

    public sealed record Node(string Name, int[] Ports, Child Process)
    {
        public string Gateway => $"127.0.0.1:{Ports[1]}";

        public string Web => $"http://127.0.0.1:{Ports[2]}";
    }
}
