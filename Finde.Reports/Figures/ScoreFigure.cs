using Finde.Core.Models;
using Finde.Core.Sweeps;

namespace Finde.Reports.Figures;

/// <summary>VPT and the 1-step error against K, for one dataset and base model.</summary>
internal static class ScoreFigure
{
    /// <summary>How far the variants stand apart at one K.</summary>
    private const double Offset = 0.14;

    public static Figure Draw(string name, Cell[] cells)
    {
        bool anyKnown = cells.Any(cell => cell.Known is not null);
        bool several = cells.GroupBy(cell => (cell.Variant, cell.K)).Any(same => same.Count() > 1);
        IGrouping<Variant, Cell>[] variants = [.. cells.GroupBy(cell => cell.Variant).OrderBy(variant => variant.Key)];
        Variant[] sharing =
        [
            .. variants.Select(variant => variant.Key).Where(variant => variant != Variant.Base || anyKnown),
        ];
        (double Low, double High) range = (cells.Min(cell => cell.K) - 0.5, cells.Max(cell => cell.K) + 0.5);
        IEnumerable<Curve> Curves(
            IGrouping<Variant, Cell> variant,
            Func<TrialRow, double?> seed,
            Func<IEnumerable<Cell>, double?> best
        )
        {
            double shift = sharing.Contains(variant.Key)
                ? Offset * (Array.IndexOf(sharing, variant.Key) - (sharing.Length - 1) / 2.0)
                : 0;
            (double X, double Y)[] medians =
            [
                .. variant
                    .GroupBy(cell => cell.K)
                    .OrderBy(same => same.Key)
                    .Select(same => (same.Key + shift, best(same) ?? double.NaN)),
            ];
            yield return variant.Key == Variant.Base
                ? new(
                    null,
                    Palette.Of(variant.Key),
                    [(range.Low, medians[0].Y), (range.High, medians[0].Y)],
                    Stroke.Dashed
                )
                : new(null, Palette.Of(variant.Key), medians);
            yield return new(
                Titles.Of(variant.Key),
                Palette.Of(variant.Key),
                [
                    .. variant.SelectMany(cell =>
                        cell.Trials.Select(seed).OfType<double>().Select(value => (cell.K + shift, value))
                    ),
                ],
                Stroke.Circles + (int)variant.Key
            );
        }

        string k = anyKnown ? "K, beside the known invariants" : "K, the number of invariants";
        return new Figure(
            name,
            "Each point is a trial that finished. "
                + $"Lines follow the median over seeds{(several ? ", with the best settings at each K" : "")}; "
                + "the base model's is dashed.",
            [
                new(
                    "Valid prediction time",
                    k,
                    "VPT (higher is better)",
                    [
                        .. variants.SelectMany(variant =>
                            Curves(variant, trial => trial.Vpt, same => same.Max(cell => cell.Vpt.Median))
                        ),
                    ]
                )
                {
                    IntegerX = true,
                    XRange = range,
                    YRange = (-0.03, 1.03),
                },
                new(
                    "1-step error",
                    k,
                    "mean squared error",
                    [
                        .. variants.SelectMany(variant =>
                            Curves(variant, trial => trial.OneStep, same => same.Min(cell => cell.OneStep.Median))
                        ),
                    ]
                )
                {
                    IntegerX = true,
                    XRange = range,
                    LogY = true,
                },
            ]
        );
    }
}
