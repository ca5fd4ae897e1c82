using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Core.Sweeps;
using Finde.Silo.Storage;

namespace Finde.Client.Connections;

/// <summary>Runs a discovery that trains nothing in this process. Starting a silo would take longer than the work.</summary>
internal static class DirectDiscovery
{
    /// <returns>Whether its verdict is now in the home. If not, it must be submitted as any other is.</returns>
    public static async Task<bool> TryConclude(
        this HomeTarget target,
        SweepPlan plan,
        DataCatalog files,
        CancellationToken cancellation
    )
    {
        DiscoveryRequest request = plan.Discovery!;
        if (request is { SkipsTraining: false, Checks: [] } || target.Home.IsHosted)
        {
            return false;
        }

        Verdict verdict = Stored(target, plan.Id) ?? await Judge(target, request, files, cancellation);
        return await target.Home.TryStore(new ConcludedDiscovery(plan, files.Contents, verdict));
    }

    private static Verdict? Stored(HomeTarget target, string sweep)
    {
        using StoredSweeps? stored = StoredSweeps.TryOpen(target.Home.DatabaseFile);
        return stored?.Verdict(sweep);
    }

    private static Task<Verdict> Judge(
        HomeTarget target,
        DiscoveryRequest request,
        DataCatalog files,
        CancellationToken cancellation
    )
    {
        var parallel = new ParallelOptions
        {
            MaxDegreeOfParallelism = target.Options.Devices.CpuSlots ?? Environment.ProcessorCount,
            CancellationToken = cancellation,
        };
        Measurements data = request.Read(content => files.Contents[content]);
        var pipeline = new Pipeline(request, data, parallel);
        return Task.Run(() => pipeline.Run(new LocalModels(files, cancellation))).WaitAsync(cancellation);
    }
}
