using Finde.Core;
using Finde.Core.Reports;
using Finde.Core.Reports.Figures;
using Finde.Grains.Archive;

namespace Finde.Grains.Sweeps;

/// <summary>Gathers what a report needs from the grains, in the same way for a client and for a silo's own pages.</summary>
internal static class Reporting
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

    public static SweepFigures Figures(this IGrainFactory grains, SweepReport report) =>
        new(report, grains.Archive().Model, content =>
            IDataStore.Assemble(content, part => grains.Archive().ReadPart(content, part))
        );
}
