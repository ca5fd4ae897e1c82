using Finde.Core.Trials;
using Finde.Grains.Archive;
using Finde.Grains.Isolation;
using Finde.Grains.Nodes;
using Finde.Grains.Trials;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.DependencyInjection.Extensions;

namespace Finde.Grains;

internal static class GrainServices
{
    /// <summary>
    /// What the grains need on a silo, less its storage. Call it after UseOrleans, so that the reporter stops before
    /// the silo does.
    /// </summary>
    public static IServiceCollection AddFindeGrains(this IServiceCollection services, NodeInfo node)
    {
        services.TryAddSingleton(TimeProvider.System);
        services.TryAddSingleton<ITrialRunner>(provider => new TrialRunner(
            provider.GetRequiredService<TimeProvider>(),
            IDataStore.Reader(provider.GetRequiredService<IDataStore>().ReadPart),
            trial => provider.GetRequiredService<ITrialLedger>().ReadModel(trial).GetAwaiter().GetResult()
        ));
        return services
            .AddSingleton(node)
            .AddSingleton<SlotTable>()
            .AddSingleton<NodeCounters>()
            .AddSingleton<IsolatedRunner>()
            .AddSingleton<AttemptRunner>()
            .AddSingleton<NodeReporter>()
            .AddHostedService(provider => provider.GetRequiredService<NodeReporter>());
    }
}
