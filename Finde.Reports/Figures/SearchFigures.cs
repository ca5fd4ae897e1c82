using System.Globalization;
using Finde.Core.Discovery;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Sweeps.Searches;
using Finde.Core.Text;
using Finde.Core.Tuning;
using static System.FormattableString;

namespace Finde.Reports.Figures;

/// <summary>One cell's search: its history, and the score against each setting.</summary>
internal sealed class SearchFigures(PlannedSearch planned, SearchResult result)
{
    /// <summary>The searches that get figures. This keeps a page quick to open.</summary>
    private const int MaxSearches = 12;

    /// <summary>A longer list of numbers is drawn on a scale, and not value by value.</summary>
    private const int MaxCategories = 8;

    /// <summary>A logarithmic axis over a narrower range would have no two labels.</summary>
    private const double MinLogRatio = 20;

    /// <summary>The room beside the ends of a range, as a share of it.</summary>
    private const double Margin = 0.04;

    /// <summary>How far apart the rungs stand at one value of a list.</summary>
    private const double RungOffset = 0.16;

    /// <summary>From the last rung back.</summary>
    private static readonly (string Label, string Colour, Stroke Stroke)[] Marks =
    [
        ("trained in full", Palette.Blue, Stroke.Diamonds),
        ("after 1/3", Palette.Orange, Stroke.Squares),
        ("after 1/9", Palette.Grey, Stroke.Circles),
    ];

    private int RungCount => planned.Settings.RungCount;

    private Measure Measure => result.Metric == SearchMetric.Vpt ? Measure.Vpt : Measure.OneStep;

    /// <summary>A group for each of the first cells whose search has a score, with that cell.</summary>
    public static IEnumerable<(Cell Cell, Figure[] Figures)> Of(SweepReport report)
    {
        var searched = report
            .Table.Cells.Zip(report.Plan.Cells)
            .Index()
            .Where(cell => cell.Item.First.Search?.BestRow?.Validation is not null);
        foreach ((int index, (Cell cell, PlannedCell planned)) in searched.Take(MaxSearches))
        {
            var figures = new SearchFigures(planned.Search!, cell.Search!);
            string name = Invariant($"search-{index + 1}-{cell.Dataset.Slug("data")}-{cell.Variant.Word()}");
            yield return (cell, [figures.History(name + "-history"), figures.Settings(name + "-settings")]);
        }
    }

    private Figure History(string name)
    {
        List<(double X, double Y)> best = [];
        foreach ((double candidate, double score) in Scores(RungCount - 1, index => index + 1))
        {
            double before = best.Count > 0 ? best[^1].Y : score;
            best.Add((candidate, before));
            best.Add((candidate, Measure.IsError ? Math.Min(before, score) : Math.Max(before, score)));
        }

        best.AddRange(best.Count > 0 ? [(result.Candidates.Length, best[^1].Y)] : []);
        Curve[] curves = [new(null, Palette.Blue, [.. best]), .. Dots((index, _) => index + 1)];
        Chart chart = Panel("History", "candidate", curves) with { IntegerX = true, XRange = (0, result.Trials + 1) };
        const string Caption =
            "Each candidate's validation score wherever it was scored, in the order of drawing. "
            + "The line follows the best that was trained in full. Those that diverged are left out.";
        return new Figure(name, Caption, [chart]);
    }

    private Figure Settings(string name)
    {
        const string Caption = "The validation score against each setting. The other settings vary too.";
        return new Figure(name, Caption, [.. planned.Settings.Space.Select(Against)]);
    }

    private Chart Against(Dimension dimension, int d)
    {
        string Value(int candidate) => planned.Candidates[candidate].Values[d];
        double Number(string value) => double.Parse(value, CultureInfo.InvariantCulture);

        // A start point may lie outside the space.
        string[] shown = [.. dimension.Extremes.Union(planned.Candidates.Select(candidate => candidate.Values[d]))];
        string[] values = dimension.IsCategorical ? shown : [.. shown.OrderBy(Number)];
        if (dimension.IsCategorical || (dimension.Values is not null && values.Length <= MaxCategories))
        {
            double Place(int candidate, int rung) =>
                Array.IndexOf(values, Value(candidate)) + RungOffset * (rung - (RungCount - 1) / 2.0);

            return Panel(dimension.Name, dimension.Name, Dots(Place)) with
            {
                Categories = values,
                XRange = (-0.5, values.Length - 0.5),
            };
        }

        double low = Number(values[0]);
        double high = Number(values[^1]);
        bool isLogarithmic = (dimension.IsLogarithmic || dimension.Values is not null) && high >= MinLogRatio * low;
        double room = Math.Pow(high / low, Margin);
        return Panel(dimension.Name, dimension.Name, Dots((candidate, _) => Number(Value(candidate)))) with
        {
            LogX = isLogarithmic,
            XRange = isLogarithmic ? (low / room, high * room) : FigureRenderer.Extent([low, high], Margin),
        };
    }

    private Chart Panel(string title, string label, Curve[] curves) =>
        Measure.IsError
            ? new(title, label, "validation 1-step error", curves) { LogY = true }
            : new(title, label, "validation VPT", curves) { YRange = (-0.03, 1.03) };

    /// <param name="x">Of a candidate at a rung.</param>
    private Curve[] Dots(Func<int, int, double> x)
    {
        Curve Of(int rung)
        {
            (string label, string colour, Stroke stroke) = Marks[RungCount - 1 - rung];
            return new(label, colour, [.. Scores(rung, candidate => x(candidate, rung))], stroke);
        }

        return [.. Enumerable.Range(0, RungCount).Select(Of)];
    }

    private IEnumerable<(double X, double Y)> Scores(int rung, Func<int, double> x)
    {
        foreach ((int index, CandidateRow candidate) in result.Candidates.Index())
        {
            if (candidate.Rungs.ElementAtOrDefault(rung)?.Validation is { } scores)
            {
                yield return (x(index), Measure.Of(scores)!.Value);
            }
        }
    }
}
