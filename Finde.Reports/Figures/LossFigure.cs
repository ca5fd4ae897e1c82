using Finde.Core.Models;
using Finde.Core.Sweeps;
using Finde.Core.Trials;

namespace Finde.Reports.Figures;

/// <summary>Loss curves: a panel for each variant, a curve for each K, and the base model's in every panel.</summary>
internal static class LossFigure
{
    private const string Caption =
        "The training loss of each model's middle seed, averaged over each hundredth of the training.";

    /// <param name="trials">At most one for each variant and K.</param>
    public static Figure Draw(string name, (PlottedCell Cell, Checkpoint Model)[] trials)
    {
        var curves = trials
            .GroupBy(trial => trial.Cell.Cell.Variant)
            .ToDictionary(variant => variant.Key, variant => variant.Select(CurveOf).ToArray());
        var range = FigureRenderer.Decades(
            curves.Values.SelectMany(all => all).SelectMany(curve => curve.Points).Select(point => point.Y)
        );
        Curve[] baseline = curves.Count > 1 && curves.Remove(Variant.Base, out Curve[]? ofBase) ? ofBase : [];

        Chart Panel(Variant variant) =>
            new(Titles.Of(variant), "iteration", "loss", [.. curves[variant], .. baseline])
            {
                LogY = true,
                YRange = range,
            };

        return new Figure(name, Caption, [.. curves.Keys.Select(Panel)]);
    }

    private static Curve CurveOf((PlottedCell Cell, Checkpoint Model) trial, int index)
    {
        (Cell cell, TrialSettings settings) = trial.Cell;
        (double, double)[] points = [.. trial.Model.LossCurve(settings.Iterations)];
        if (cell.Variant == Variant.Base)
        {
            return new("base", Palette.Black, points, Stroke.Dashed);
        }

        string label = $"K = {Titles.Invariants(cell.K, cell.Known is not null)}";
        return new(label, Palette.Nth(index), points, index < Palette.Count ? Stroke.Solid : Stroke.Dotted);
    }
}
