using Finde.Core.Models;
using Finde.Core.Sweeps;

namespace Finde.Reports.Figures;

/// <summary>VPT and the 1-step error against K, for one dataset and base model.</summary>
internal sealed class ScoreFigure
{
    /// <summary>How far the variants stand apart at one K.</summary>
    private const double Offset = 0.14;

    private readonly IGrouping<Variant, Cell>[] _variants;
    private readonly bool _hasKnown;
    private readonly (double Low, double High) _range;

    private ScoreFigure(Cell[] cells)
    {
        _variants = [.. cells.GroupBy(cell => cell.Variant).OrderBy(variant => variant.Key)];
        _hasKnown = cells.Any(cell => cell.Known is not null);
        _range = (cells.Min(cell => cell.K) - 0.5, cells.Max(cell => cell.K) + 0.5);
    }

    public static Figure Draw(string name, Cell[] cells)
    {
        var figure = new ScoreFigure(cells);
        Chart vpt = figure.Panel("Valid prediction time", "VPT (higher is better)", Measure.Vpt);
        Chart oneStep = figure.Panel("1-step error", "mean squared error", Measure.OneStep);

        bool hasChoice = cells.GroupBy(cell => (cell.Variant, cell.K)).Any(same => same.Count() > 1);
        string choice = hasChoice ? ", with the settings that validate best at each K" : "";
        string caption =
            $"Each point is a trial that finished. Lines follow the median over seeds{choice}; "
            + "the base model's is dashed.";
        return new Figure(name, caption, [vpt with { YRange = (-0.03, 1.03) }, oneStep with { LogY = true }]);
    }

    private Chart Panel(string title, string label, Measure measure)
    {
        string k = _hasKnown ? "K, beside the known invariants" : "K, the number of invariants";
        Curve[] curves = [.. _variants.SelectMany(variant => Curves(variant, measure))];
        return new(title, k, label, curves) { IntegerX = true, XRange = _range };
    }

    private Curve[] Curves(IGrouping<Variant, Cell> variant, Measure measure)
    {
        double shift = Shift(variant.Key);
        var best = variant.GroupBy(cell => cell.K).Select(same => same.MaxBy(cell => measure.Merit(cell.Selection))!);
        (double X, double Y)[] medians =
        [
            .. best.OrderBy(cell => cell.K).Select(cell => (cell.K + shift, measure.Of(cell.Test) ?? double.NaN)),
        ];
        IEnumerable<(double, double)> seeds =
            from cell in variant
            from score in cell.Trials.Select(trial => measure.Of(trial.Test)).OfType<double>()
            select (cell.K + shift, score);

        string colour = Palette.Of(variant.Key);
        Curve line =
            variant.Key == Variant.Base
                ? new(null, colour, [(_range.Low, medians[0].Y), (_range.High, medians[0].Y)], Stroke.Dashed)
                : new(null, colour, medians);
        return [line, new(Titles.Of(variant.Key), colour, [.. seeds], Stroke.Circles + (int)variant.Key)];
    }

    /// <summary>The base model has K = 0 to itself, unless known invariants put other variants there.</summary>
    private double Shift(Variant variant)
    {
        Variant[] sharing =
        [
            .. _variants.Select(cells => cells.Key).Where(other => other != Variant.Base || _hasKnown),
        ];
        return sharing.Contains(variant) ? Offset * (Array.IndexOf(sharing, variant) - (sharing.Length - 1) / 2.0) : 0;
    }
}
