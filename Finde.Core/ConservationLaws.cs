using Finde.Core.Data;
using Finde.Core.Discovery;
using Finde.Core.Sweeps;

namespace Finde.Core;

/// <summary>What <c>finde discover</c> does, in this process.</summary>
public static class ConservationLaws
{
    /// <summary>Finds what the measurements conserve. It blocks, and uses every core.</summary>
    /// <param name="progress">Hears a few words as each step begins.</param>
    /// <exception cref="InputException">An option is mistaken, or no column changes.</exception>
    public static DiscoveryResult Discover(
        this Measurements data,
        DiscoveryOptions? options = null,
        IProgress<string>? progress = null,
        CancellationToken cancellation = default
    )
    {
        options ??= new();
        Measurements selected = DiscoveryPlanner.Select(data, options);
        (SweepPlan plan, DataCatalog files) = DiscoveryPlanner.Begin(selected, options, () =>
            "this trains on the CPU."
        );
        var parallel = new ParallelOptions
        {
            MaxDegreeOfParallelism = Environment.ProcessorCount,
            CancellationToken = cancellation,
        };
        var pipeline = new Pipeline(plan.Discovery!, selected, parallel) { Progress = progress };

        // On the pool, so that a caller's synchronisation context cannot block its continuations.
        Task<Verdict> verdict = Task.Run(() => pipeline.Run(new LocalModels(files, cancellation)), cancellation);
        return new(verdict.GetAwaiter().GetResult());
    }
}
