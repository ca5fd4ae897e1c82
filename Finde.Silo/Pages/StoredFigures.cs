using Finde.Core.Discovery;
using Finde.Grains;
using Finde.Grains.Archive;
using Finde.Reports.Figures;

namespace Finde.Silo.Pages;

internal static class StoredFigures
{
    /// <summary>A sweep's figures, drawn from the models and data that the archive grain serves.</summary>
    public static SweepFigures Figures(this IGrainFactory grains, SweepReport report)
    {
        IArchiveGrain archive = grains.Archive();
        return new(report, archive.Model, IDataStore.Reader(archive.ReadPart));
    }
}
