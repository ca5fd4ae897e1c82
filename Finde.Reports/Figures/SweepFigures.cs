using Finde.Core.Discovery;
using Finde.Core.Models;
using Finde.Core.Serialization;
using Finde.Core.Sources;
using Finde.Core.Sweeps;
using Finde.Core.Text;
using Finde.Core.Trials;
using static System.FormattableString;

namespace Finde.Reports.Figures;

/// <summary>
/// Chooses what a sweep's figures show. However large the sweep, they read and roll out a bounded number of models.
/// </summary>
/// <param name="readModel">Null for a trial that has none.</param>
internal sealed class SweepFigures(SweepReport report, Func<string, Task<byte[]?>> readModel, ContentReader readContent)
{
    /// <summary>
    /// The columns that get figures against K, and those that get rollouts. These keep a page quick to open.
    /// </summary>
    private const int MaxScoredColumns = 24;
    private const int MaxRolledOutColumns = 6;

    /// <summary>More loss curves in one panel cannot be told apart.</summary>
    private const int MaxCurves = 12;

    /// <summary>From the table alone. A discovery has two or three models, which its table shows better.</summary>
    public static FigureGroup[] Scores(SweepReport report) =>
        report.Plan.Discovery is null ? [.. Columns(report).Take(MaxScoredColumns).Select(Scores)] : [];

    /// <summary>From the stored models: loss curves, and the truth beside the base model and the best FINDE.</summary>
    public Task<FigureGroup[]> Models(CancellationToken cancellation)
    {
        IEnumerable<Column> columns = Columns(report).Take(MaxRolledOutColumns);
        return Task.WhenAll(columns.Select(column => Task.Run(() => Draw(column, cancellation), cancellation)));
    }

    private static FigureGroup Scores(Column column) =>
        new(column.Title, [ScoreFigure.Draw(column.Name + "-scores", [.. column.Cells.Select(cell => cell.Cell)])]);

    /// <summary>
    /// Scores on different series do not belong in one figure, so of a dataset that is sampled in several ways, the
    /// first is drawn.
    /// </summary>
    private static IEnumerable<Column> Columns(SweepReport report)
    {
        static (string, BaseModel, EvaluateOn) Subject(PlottedCell plotted) =>
            (plotted.Cell.Dataset, plotted.Cell.Base, plotted.Cell.EvaluateOn);

        var cells = report.Table.Cells.Zip(report.Plan.Cells, (cell, planned) =>
            new PlottedCell(cell, planned.Settings)
        );
        foreach (var (index, subject) in cells.GroupBy(Subject).Index())
        {
            if (subject.FirstOrDefault(plotted => plotted.Cell.Successful > 0) is { } first)
            {
                yield return NewColumn(
                    [.. subject.Where(plotted => plotted.Settings.Data == first.Settings.Data)],
                    index
                );
            }
        }
    }

    private static Column NewColumn(PlottedCell[] cells, int index)
    {
        Cell first = cells[0].Cell;
        string name = Invariant($"{index + 1}-{first.Dataset.Slug("data")}-{first.Base.Word()}");
        string data = Titles.Axes(first.Axes.Where(axis => Setting.OfData.Any(setting => setting.Name == axis.Key)));
        string series = first.EvaluateOn == EvaluateOn.Train ? "on the training series" : "";
        string[] title = [Titles.Column(first), data.Length > 0 ? data : series];
        return new Column(name, string.Join(", ", title).TrimEnd(',', ' '), cells);
    }

    private static PlottedCell? Best(IEnumerable<PlottedCell> cells) =>
        cells.Where(plotted => plotted.Cell.Successful > 0).MaxBy(plotted => plotted.Cell.Selection.Rank);

    /// <summary>One variant's best cell at each K.</summary>
    private static IEnumerable<PlottedCell> BestAtEachK(IEnumerable<PlottedCell> cells)
    {
        var byK = cells.GroupBy(plotted => (plotted.Cell.Known is not null, plotted.Cell.K)).OrderBy(same => same.Key);
        return byK.Select(Best).OfType<PlottedCell>().Take(MaxCurves);
    }

    /// <summary>The best base model and the best FINDE, as far as the column has them.</summary>
    private static PlottedCell[] ChooseRollouts(Column column)
    {
        ILookup<Variant, PlottedCell> cells = column.Cells.ToLookup(plotted => plotted.Cell.Variant);
        PlottedCell? finde = Best([.. cells[Variant.CFinde], .. cells[Variant.DFinde]]) ?? Best(cells[Variant.Npm]);
        PlottedCell? baseline = Best(cells[Variant.Base]);
        return [.. new[] { baseline, finde }.OfType<PlottedCell>()];
    }

    private async Task<(PlottedCell Cell, Checkpoint Model)[]> ReadModels(IEnumerable<PlottedCell> cells)
    {
        List<(PlottedCell, Checkpoint)> models = [];
        foreach (PlottedCell cell in cells)
        {
            byte[] stored = await readModel(cell.MedianTrial.Id)
                ?? throw new InvalidDataException("A trial has been deleted.");
            models.Add((cell, Checkpoint.Read(stored)));
        }

        return [.. models];
    }

    private async Task<FigureGroup> Draw(Column column, CancellationToken cancellation)
    {
        List<Figure> figures = [];
        try
        {
            var variants = column.Cells.GroupBy(plotted => plotted.Cell.Variant).OrderBy(variant => variant.Key);
            figures.Add(LossFigure.Draw(column.Name + "-loss", await ReadModels(variants.SelectMany(BestAtEachK))));

            PlottedCell[] shown = ChooseRollouts(column);
            var rollouts = new RolloutFigures(column.Name, report.Verdict, readContent);
            figures.AddRange(rollouts.Draw(await ReadModels(shown), cancellation));

            string series = shown[0].Cell.EvaluateOn == EvaluateOn.Train ? "training" : "test";
            string models = string.Join(" and ", shown.Select(plotted => plotted.Describe()));
            string note =
                $"The rollouts follow the first {series} series. "
                + $"Each is the middle seed of the cell that validates best: {models}.";
            return new(column.Title, [.. figures], note);
        }
        catch (Exception error) when (error is InvalidDataException or IOException)
        {
            return new(column.Title, [.. figures], $"Some figures cannot be drawn. {error.Message}");
        }
    }

    /// <param name="Name">The start of its figures' names.</param>
    private sealed record Column(string Name, string Title, PlottedCell[] Cells);
}
