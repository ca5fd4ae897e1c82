using System.Net;
using Finde.Core.Sweeps;
using Finde.Grains;
using Finde.Grains.Sweeps;
using Finde.Silo.Hosting;
using Finde.Silo.Security;
using Finde.Silo.Storage;
using Serilog.Core;

namespace Finde.Tests.Support;

/// <summary>A real silo on SQLite, in the tests' own process.</summary>
internal sealed class LocalSilo : IAsyncDisposable
{
    private RunningSilo _silo;

    private LocalSilo() => Database = new SqliteDatabase(Folder["finde.db"]);

    public TempFolder Folder { get; } = new();

    public SqliteDatabase Database { get; }

    public ScriptedRunner Runner { get; } = new();

    public SiloSetup Setup => _silo.Setup;

    public IGrainFactory Grains => _silo.Grains;

    public static Task<LocalSilo> Start(params string[] slots) => Start(_ => { }, slots);

    /// <param name="prepare">Given the path of the database, before the silo opens it.</param>
    public static async Task<LocalSilo> Start(Action<string> prepare, params string[] slots)
    {
        var local = new LocalSilo();
        prepare(local.Folder["finde.db"]);
        ClusterKeys.Create(local.Folder["keys"]);
        var setup = new SiloSetup(
            local.Database,
            ClusterKeys.Load(local.Folder["keys"]),
            "local",
            new Slots(slots),
            IPAddress.Loopback,
            TestPorts.Take(),
            TestPorts.Take(),
            TestPorts.Take()
        );
        local._silo = await RunningSilo.Start(setup with { Runner = local.Runner }, Logger.None);
        return local;
    }

    public async Task Restart(Slots slots = null)
    {
        SiloSetup setup = Setup with { Slots = slots ?? Setup.Slots };
        await _silo.DisposeAsync();
        _silo = await RunningSilo.Start(setup, Logger.None);
    }

    public Task<SweepStatus> Until(SweepPlan plan, Func<SweepStatus, bool> wanted) =>
        Eventually.Get(() => Grains.Sweep(plan.Id).Status(), wanted);

    public async Task<SweepTable> End(SweepPlan plan)
    {
        await Until(plan, status => status.State != SweepState.Running);
        return await Grains.Sweep(plan.Id).Table();
    }

    public async Task<SweepTable> Run(SweepPlan plan)
    {
        await Grains.Catalog().Submit(plan);
        return await End(plan);
    }

    public async ValueTask DisposeAsync()
    {
        await _silo.DisposeAsync();
        Database.Release();
        Folder.Dispose();
    }
}
