using Finde.Core;

namespace Finde.Grains.Sweeps;

/// <summary>Queries that span several sweep grains.</summary>
internal static class SweepQueries
{
    /// <summary>In the order of submission. A sweep that is deleted meanwhile is left out.</summary>
    public static async Task<SweepStatus[]> Statuses(this IGrainFactory grains)
    {
        async Task<SweepStatus?> Find(string sweep)
        {
            try
            {
                return await grains.Sweep(sweep).Status();
            }
            catch (InputException)
            {
                return null;
            }
        }

        return [.. (await Task.WhenAll((await grains.Catalog().List()).Select(Find))).OfType<SweepStatus>()];
    }
}
