using Finde.Core.Models;
using Finde.Core.Sweeps;
using Finde.Core.Trials;

namespace Finde.Reports.Figures;

/// <summary>Loss curves: a panel for each variant, a curve for each K, and the base model's in every panel.</summary>
internal static class LossFigure
{
    /// <param name="trials">At most one for each variant and K.</param>
    public static Figure Draw(string name, (Cell Cell, int Iterations, Checkpoint End)[] trials)
    {
        Curve CurveOf((Cell Cell, int Iterations, Checkpoint End) trial, int index) =>
            trial.Cell.Variant == Variant.Base
                ? new("base", Palette.Black, [.. trial.End.LossCurve(trial.Iterations)], Stroke.Dashed)
                : new(
                    $"K = {Titles.Invariants(trial.Cell.K, trial.Cell.Known is not null)}",
                    Palette.Nth(index),
                    [.. trial.End.LossCurve(trial.Iterations)],
                    index < Palette.Count ? Stroke.Solid : Stroke.Dotted
                );

        Curve[] baseline = [.. trials.Where(trial => trial.Cell.Variant == Variant.Base).Select(CurveOf)];
        (string Title, Curve[] Curves)[] panels =
        [
            .. trials
                .Where(trial => trial.Cell.Variant != Variant.Base)
                .GroupBy(trial => trial.Cell.Variant)
                .Select(variant => (Titles.Of(variant.Key), variant.Select(CurveOf).ToArray()))
                .DefaultIfEmpty(("base", [])),
        ];
        (double, double) range = FigureRenderer.Decades(
            panels
                .SelectMany(panel => panel.Curves)
                .Concat(baseline)
                .SelectMany(curve => curve.Points)
                .Select(point => point.Y)
        );
        return new Figure(
            name,
            "The training loss of each model's middle seed, averaged over each hundredth of the training.",
            [
                .. panels.Select(panel => new Chart(panel.Title, "iteration", "loss", [.. panel.Curves, .. baseline])
                {
                    LogY = true,
                    YRange = range,
                }),
            ]
        );
    }
}
