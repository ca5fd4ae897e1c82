using Finde.Core.Data;
using Finde.Core.Sources;
using Finde.Core.Trials;
using static System.FormattableString;

namespace Finde.Reports.Figures;

/// <summary>How far rollouts stray, on logarithmic scales: from the truth, and from the values that their invariants began with.</summary>
/// <param name="rollouts">The truth first.</param>
internal sealed class DriftFigures(Dataset data, Rollout[] rollouts)
{
    private const int MaxPanels = 6;

    /// <summary>Stands for a drift of exactly zero, which a logarithmic axis has no place for.</summary>
    private const double Floor = 1e-17;

    private readonly double[] _times = rollouts[0].Series.Times();

    public Figure Error(string name)
    {
        Series truth = rollouts[0].Series;
        Curve Of(Rollout model) =>
            new(
                model.Title,
                model.Colour,
                Downsampling.MaxPerBucket(
                    _times.Skip(1),
                    [
                        .. Enumerable
                            .Range(1, model.Series.Steps)
                            .Select(step => Metrics.ScaledError(model.Series[step], truth[step], data.Units)),
                    ]
                )
            );

        return new(
            name,
            $"How the error grows. A prediction is valid until it reaches the dashed line{(data.Traits.TimeSlack > 0 ? Invariant($", though VPT lets it lead or lag by {data.Traits.TimeSlack} steps") : "")}.",
            [
                new(
                    "Error growth",
                    "time",
                    "squared error / variance",
                    [
                        .. rollouts.Skip(1).Select(Of),
                        new(
                            "threshold",
                            Palette.Grey,
                            [(0, Metrics.Threshold), (_times[^1], Metrics.Threshold)],
                            Stroke.Dashed
                        ),
                    ]
                )
                {
                    LogY = true,
                },
            ]
        );
    }

    public Figure Known(string name, string caption, KnownInvariant[] invariants) =>
        new(
            name,
            caption,
            [
                .. invariants
                    .Take(MaxPanels)
                    .Select(one => Panel(one.Text, rollout => [.. rollout.Each(one.Formula.Value)])),
            ]
        );

    /// <param name="known">How many of its invariants were given. Those that are linear come first.</param>
    public Figure Learned(string name, LoadedModel model, int known)
    {
        Dictionary<Rollout, double[]> values = rollouts.ToDictionary(
            rollout => rollout,
            rollout => model.Invariants(rollout.Series.States)
        );
        var shape = model.Description.Shape;
        return new(
            name,
            $"The drift of the invariants that {rollouts[^1].Title} found, along each rollout. Along the truth, it shows how well they were learned.",
            [
                .. Enumerable
                    .Range(0, model.K)
                    .Where(k => (k >= known - shape.Known.Length && k < shape.Linear) || k >= model.K - shape.Learned)
                    .Take(MaxPanels)
                    .Select(
                        (k, nth) =>
                            Panel(Invariant($"V{nth + 1} ({(k < shape.Linear ? "linear" : "learned")})"), rollout =>
                                [.. values[rollout].Where((_, at) => at % model.K == k)]
                            )
                    ),
            ]
        );
    }

    private Chart Panel(string title, Func<Rollout, double[]> along) =>
        new(
            title,
            "time",
            "|V(t) − V(0)|",
            [
                .. rollouts.Select(
                    (rollout, i) =>
                    {
                        double[] values = along(rollout);
                        return new Curve(
                            rollout.Title,
                            rollout.Colour,
                            Downsampling.MaxPerBucket(
                                _times.Skip(1),
                                [.. values.Skip(1).Select(value => Math.Max(Floor, Math.Abs(value - values[0])))]
                            ),
                            i == 0 ? Stroke.Dotted : Stroke.Solid
                        );
                    }
                ),
            ]
        )
        {
            LogY = true,
            XRange = (0, _times[^1]),
        };
}
