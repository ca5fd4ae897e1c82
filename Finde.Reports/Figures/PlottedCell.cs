using Finde.Core.Sweeps;
using Finde.Core.Trials;
using static System.FormattableString;

namespace Finde.Reports.Figures;

/// <summary>A cell of the table, with the settings of its trials.</summary>
internal sealed record PlottedCell(Cell Cell, TrialSettings Settings)
{
    /// <summary>By validation, so that no figure shows a lucky seed.</summary>
    public TrialRow MedianTrial =>
        Cell.Finished.OrderBy(trial => trial.Selection.Rank).ElementAt((Cell.Successful - 1) / 2);

    public string Describe()
    {
        string[] details = [Titles.Axes(Cell), Invariant($"seed {MedianTrial.Seed}"), $"trial {MedianTrial.Id[..8]}"];
        return $"{Titles.Model(Cell)} ({string.Join(", ", details.Where(part => part.Length > 0))})";
    }
}
