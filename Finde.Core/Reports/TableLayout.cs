using Finde.Core.Models;
using Finde.Core.Sweeps;
using Finde.Core.Systems;

namespace Finde.Core.Reports;

/// <summary>
/// The paper's layout, which the printed formats share: a column for each dataset and base model, and a row for each
/// variant and K. The rows repeat in a group of their own for each value of any further axis.
/// </summary>
internal sealed class TableLayout
{
    private readonly bool _compare;

    public TableLayout(SweepTable table, bool compareWithPaper)
    {
        _compare = compareWithPaper;
        Headings = compareWithPaper ? ["1-step", "paper", "VPT", "paper"] : ["1-step", "VPT"];
        Columns = [.. table.Cells.GroupBy(cell => (cell.Dataset, cell.Base)).Select(cells => NewColumn([.. cells]))];
        Rows = [.. table.Cells.Select(RowOf).Distinct().GroupBy(row => row.Group).SelectMany(group => group.OrderBy(row => (row.Variant, row.K)))];
    }

    /// <summary>Of the figures within each column.</summary>
    public string[] Headings { get; }

    public Column[] Columns { get; }

    public Row[] Rows { get; }

    public bool HasGroups => Rows.Any(row => row.Group.Length > 0);

    /// <summary>The notes under the table, with a format's own way to name the two emphases.</summary>
    public IEnumerable<string> Notes(string best, string beatsBase)
    {
        Figure[] figures = [.. Columns.SelectMany(column => column.Figures.Values.SelectMany(row => row)).OfType<Figure>()];
        yield return "Median ± standard deviation over seeds. 1-step: mean squared error ×1e-9, lower is better. VPT: valid prediction time, higher is better.";
        yield return string.Join(' ', new[]
        {
            $"{best} best in its column. {beatsBase} better than the base model.",
            figures.Any(figure => figure.Diverged > 0) ? "†n: n seeds diverged and are left out." : null,
            figures.Any(figure => figure.Missing > 0) ? "?n: n seeds are missing." : null,
            figures.Any(figure => figure.PaperFailed) ? "†: some of the paper's trials failed." : null,
        }.OfType<string>());
    }

    private static Row RowOf(Cell cell) => new(string.Join(", ", cell.Axes.Select(axis => $"{axis.Key} {axis.Value}")), cell.Variant, cell.K);

    private Column NewColumn(Cell[] cells)
    {
        Dictionary<string, Cell> bases = cells.Where(cell => cell.Variant == Variant.Base).ToDictionary(cell => RowOf(cell).Group);
        (double? least, double? longest) = cells.Length > 1 ? (cells.Min(cell => cell.OneStep.Median), cells.Max(cell => cell.Vpt.Median)) : default;
        Figure?[] Figures(Cell cell)
        {
            Cell? baseline = bases.Count == 1 ? bases.Values.First() : bases.GetValueOrDefault(RowOf(cell).Group);
            int diverged = cell.Count(TrialState.Diverged);
            Figure oneStep = Figure.OfOneStep(cell.OneStep) with { Best = cell.OneStep.Median <= least, BeatsBase = cell.OneStep.Median < baseline?.OneStep.Median };
            Figure vpt = Figure.OfVpt(cell.Vpt) with
            {
                Best = cell.Vpt.Median >= longest,
                BeatsBase = cell.Vpt.Median > baseline?.Vpt.Median,
                Diverged = diverged,
                Missing = cell.Trials.Length - diverged - cell.Count(TrialState.Finished),
            };
            return !_compare ? [oneStep, vpt]
                : PaperFigures.For(cell) is not { } paper ? [oneStep, null, vpt, null]
                : [oneStep, paper.OneStepAbove is { } bound ? Figure.OfBound(bound) : Figure.OfOneStep(paper.OneStep), vpt, Figure.OfVpt(paper.Vpt) with { PaperFailed = paper.SomeTrialsFailed }];
        }

        return new Column($"{DynamicalSystem.All.FirstOrDefault(system => system.Name == cells[0].Dataset)?.Title ?? cells[0].Dataset} + {cells[0].Base.Word().ToUpperInvariant()}", cells.ToDictionary(RowOf, Figures));
    }

    /// <param name="Figures">For each row that the column has, one for each of <see cref="Headings"/>.</param>
    public sealed record Column(string Title, Dictionary<Row, Figure?[]> Figures)
    {
        public Figure? At(Row row, int heading) => Figures.GetValueOrDefault(row)?[heading];
    }

    /// <param name="Group">The further axes' values; empty if there are none.</param>
    public sealed record Row(string Group, Variant Variant, int K)
    {
        public string Model => Variant switch
        {
            Variant.CFinde => "+ cFINDE",
            Variant.DFinde => "+ dFINDE",
            _ => "base",
        };

        public string Invariants => K > 0 ? K.ToString(System.Globalization.CultureInfo.InvariantCulture) : "";
    }
}
