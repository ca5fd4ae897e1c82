using Finde.Core.Sweeps;

namespace Finde.Grains.Sweeps;

/// <summary>
/// The list of sweeps. Submissions and deletions pass through it one at a time, so that none removes a trial that
/// another has just claimed.
/// </summary>
[Alias("finde.catalog")]
internal interface ICatalogGrain : IGrainWithStringKey
{
    [Alias("submit")]
    [ResponseTimeout(ISweepGrain.WholeSweepTimeout)]
    Task Submit([Immutable] SweepPlan plan);

    /// <summary>The ids, with the one submitted last at the end.</summary>
    [Alias("list")]
    Task<string[]> List();

    /// <summary>
    /// Removes the sweep, with the results, models, checkpoints and uploaded data that no other sweep has.
    /// </summary>
    [Alias("delete")]
    Task Delete(string sweep);
}
