using Finde.Core.Data;
using Finde.Core.Models;
using Finde.Core.Sources;
using Finde.Core.Trials;
using static System.FormattableString;

namespace Finde.Reports.Figures;

/// <summary>
/// How far rollouts stray, on logarithmic scales: from the truth, and from the values that their invariants began with.
/// </summary>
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

        Curve ErrorOf(Rollout model)
        {
            IEnumerable<int> steps = Enumerable.Range(1, model.Series.Steps);
            return Envelope(model, [.. steps.Select(step => data.ScaledError(model.Series[step], truth[step]))]);
        }

        var threshold = new Curve(
            "threshold",
            Palette.Grey,
            [(0, Metrics.Threshold), (_times[^1], Metrics.Threshold)],
            Stroke.Dashed
        );
        var chart = new Chart(
            "Error growth",
            "time",
            "squared error / variance",
            [.. rollouts.Skip(1).Select(ErrorOf), threshold]
        )
        {
            LogY = true,
        };
        int slack = data.Traits.TimeSlack;
        string allowance = slack > 0 ? Invariant($", though VPT lets it lead or lag by {slack} steps") : "";
        return new(
            name,
            $"How the error grows. A prediction is valid until it reaches the dashed line{allowance}.",
            [chart]
        );
    }

    public Figure Known(string name, string caption, KnownInvariant[] invariants)
    {
        Chart PanelOf(KnownInvariant invariant) =>
            Panel(invariant.Text, rollout => [.. rollout.Each(invariant.Formula.Value)]);

        return new(name, caption, [.. invariants.Take(MaxPanels).Select(PanelOf)]);
    }

    /// <param name="known">How many of its invariants were given. Those that are linear come first.</param>
    public Figure Learned(string name, LoadedModel model, int known)
    {
        var values = rollouts.ToDictionary(rollout => rollout, rollout => model.Invariants(rollout.Series.States));
        ModelShape shape = model.Description.Shape;
        int knownLinear = known - shape.Known.Length;

        bool WasFound(int k) => (k >= knownLinear && k < shape.Linear) || k >= model.K - shape.Learned;

        Chart PanelOf(int k, int position)
        {
            string title = Invariant($"V{position + 1} ({(k < shape.Linear ? "linear" : "learned")})");
            return Panel(title, rollout => [.. values[rollout].Chunk(model.K).Select(row => row[k])]);
        }

        string caption =
            $"The drift of the invariants that {rollouts[^1].Title} found, along each rollout. "
            + "Along the truth, it shows how well they were learned.";
        return new(name, caption, [.. Enumerable.Range(0, model.K).Where(WasFound).Take(MaxPanels).Select(PanelOf)]);
    }

    private Chart Panel(string title, Func<Rollout, double[]> along)
    {
        Curve DriftOf(Rollout rollout, int index)
        {
            double[] values = along(rollout);
            double[] drift = [.. values.Skip(1).Select(value => Math.Max(Floor, Math.Abs(value - values[0])))];
            return Envelope(rollout, drift) with { Stroke = index == 0 ? Stroke.Dotted : Stroke.Solid };
        }

        return new(title, "time", "|V(t) − V(0)|", [.. rollouts.Select(DriftOf)])
        {
            LogY = true,
            XRange = (0, _times[^1]),
        };
    }

    /// <param name="values">One for each step after the start.</param>
    private Curve Envelope(Rollout rollout, double[] values) =>
        new(rollout.Title, rollout.Colour, Downsampling.MaxPerBucket(_times.Skip(1), values));
}
