using Finde.Core.Discovery;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Grains.Archive;
using Finde.Grains.Scheduling;
using Finde.Grains.Sweeps;
using Finde.Grains.Trials;
using Microsoft.Extensions.DependencyInjection;
using Orleans.Configuration;
using Orleans.Serialization;
using Orleans.Serialization.Cloning;

namespace Finde.Grains;

/// <summary>What silos and clients must agree on.</summary>
internal static class Messaging
{
    public const string ClusterName = "finde";

    public const string CatalogKey = "sweeps";

    /// <summary>
    /// A report takes about 1.6 kB a cell, and a sweep may have 100,000. Orleans' default is 100 MiB.
    /// </summary>
    private const int MaxBytes = 256 << 20;

    /// <summary>
    /// Orleans copies a reply before it sends it. These are large and never change, and a copy through JSON would take
    /// most of a call's time.
    /// </summary>
    private static readonly Type[] NeverCopied =
    [
        typeof(ShallowCopier<SweepTable>),
        typeof(ShallowCopier<SweepReport>),
    ];

    /// <summary>
    /// Finde's records travel as JSON, so that Finde.Core needs no Orleans attributes and a new field breaks no older
    /// peer.
    /// </summary>
    public static IServiceCollection AddFindeMessaging(this IServiceCollection services) =>
        services
            .Configure<ClusterOptions>(options => (options.ClusterId, options.ServiceId) = (ClusterName, ClusterName))
            .Configure<SiloMessagingOptions>(options => options.MaxMessageBodySize = MaxBytes)
            .Configure<ClientMessagingOptions>(options => options.MaxMessageBodySize = MaxBytes)
            .Configure<ExceptionSerializationOptions>(options =>
                options.SupportedNamespacePrefixes.UnionWith(["Finde", "Npgsql"])
            )
            .AddSerializer(serializer =>
                serializer
                    .AddJsonSerializer(IsMessage, Json.Compact)
                    .Configure(types => types.Copiers.UnionWith(NeverCopied))
            );

    public static ISchedulerGrain Scheduler(this IGrainFactory grains) => grains.GetGrain<ISchedulerGrain>("scheduler");

    public static ICatalogGrain Catalog(this IGrainFactory grains) => grains.GetGrain<ICatalogGrain>(CatalogKey);

    public static IArchiveGrain Archive(this IGrainFactory grains) => grains.GetGrain<IArchiveGrain>("archive");

    public static ISweepGrain Sweep(this IGrainFactory grains, string id) => grains.GetGrain<ISweepGrain>(id);

    public static IDiscoveryGrain Discovery(this IGrainFactory grains, string sweep) =>
        grains.GetGrain<IDiscoveryGrain>(sweep);

    /// <summary>
    /// A grain that no silo has heard of, for one start of a trial. Orleans sends a known grain's calls to where it
    /// was last, whatever the placement hint, and activates it there again. Such a trial could never move.
    /// </summary>
    public static ITrialGrain NewTrial(this IGrainFactory grains, string trial) =>
        grains.GetGrain<ITrialGrain>($"{trial}-{Guid.NewGuid():N}");

    private static bool IsMessage(Type type) =>
        type.Namespace?.StartsWith("Finde.", StringComparison.Ordinal) == true
        && !type.IsArray
        && !type.IsAssignableTo(typeof(Exception));
}
