using Finde.Core.Models;
using Finde.Core.Sources;
using Finde.Core.Sweeps;
using Finde.Core.Trials;

namespace Finde.Reports.Tables;

/// <summary>
/// The paper's layout, which the printed formats share: a column for each dataset and base model, and a row for each
/// variant and K. The rows repeat in a group of their own for each value of any further axis.
/// </summary>
internal sealed class TableLayout
{
    private const int MaxEntriesAcross = 8;

    private readonly Cell[] _cells;
    private readonly bool _compare;
    private readonly bool _countsSeeds;

    public TableLayout(SweepTable table, bool compareWithPaper)
    {
        _cells = table.Cells;
        _compare = compareWithPaper;
        _countsSeeds = table.Cells.Any(cell => cell.Variant == Variant.Npm);
        Headings = compareWithPaper ? ["1-step", "paper", "VPT", "paper"] : ["1-step", "VPT"];
        Headings = _countsSeeds ? [.. Headings, "successful"] : Headings;
        Columns = [.. table.Cells.GroupBy(cell => (cell.Dataset, cell.Base)).Select(cells => NewColumn([.. cells]))];
        Rows =
        [
            .. table
                .Cells.Select(RowOf)
                .Distinct()
                .GroupBy(row => row.Group)
                .SelectMany(group => group.OrderBy(row => (row.Variant, row.HasKnown, row.K))),
        ];
    }

    /// <summary>Of the entries within each column.</summary>
    public string[] Headings { get; }

    public Column[] Columns { get; }

    public Row[] Rows { get; }

    public bool HasGroups => Rows.Any(row => row.Group.Length > 0);

    /// <summary>For a page of fixed width: the columns a few at a time, each group with the rows that it has.</summary>
    public IEnumerable<(Column[] Columns, Row[] Rows)> Parts() =>
        Columns
            .Chunk(Math.Max(1, MaxEntriesAcross / Headings.Length))
            .Select(columns =>
                (columns, Rows.Where(row => columns.Any(column => column.Entries.ContainsKey(row))).ToArray())
            );

    /// <summary>The notes under the table, with a format's own way to name the two emphases.</summary>
    public IEnumerable<string> Notes(string best, string beatsBase)
    {
        TableEntry[] entries =
        [
            .. Columns.SelectMany(column => column.Entries.Values.SelectMany(row => row)).OfType<TableEntry>(),
        ];
        yield return "Median ± standard deviation over seeds. 1-step: mean squared error ×1e-9, lower is better. VPT: "
            + "valid prediction time, higher is better.";
        yield return string.Join(
            ' ',
            new[]
            {
                $"{best} best in its column. {beatsBase} better than the base model.",
                entries.Any(entry => entry.Diverged > 0) ? "†n: n seeds diverged and are left out." : null,
                entries.Any(entry => entry.Missing > 0) ? "?n: n seeds are missing." : null,
                entries.Any(entry => entry.PaperFailed) ? "†: some of the paper's trials failed." : null,
                _countsSeeds ? "Successful: seeds that finished." : null,
                _cells.All(cell => cell.EvaluateOn == EvaluateOn.Train) ? "Measured on the training series." : null,
            }.OfType<string>()
        );
    }

    /// <summary>
    /// Further notes, which hold the user's own text: what was known, and why a model does not apply.
    /// </summary>
    public IEnumerable<string> Remarks() =>
        _cells
            .Select(cell =>
                cell.NotApplicable is { } reason ? $"n/a in {Titles.Column(cell)}: {reason}"
                : cell.Known is { } known && !cell.Axes.ContainsKey(Setting.Known.Name)
                    ? $"Known in {Titles.Dataset(cell.Dataset)}: {known}."
                : null
            )
            .OfType<string>()
            .Distinct();

    private static Row RowOf(Cell cell) => new(Titles.Axes(cell), cell.Variant, cell.K, cell.Known is not null);

    private Column NewColumn(Cell[] cells)
    {
        Dictionary<string, Cell> bases = cells
            .Where(cell => cell.Variant == Variant.Base)
            .ToDictionary(cell => RowOf(cell).Group);
        string[][] baseAxes =
        [
            .. bases
                .Values.Select(cell => cell.Axes.Keys.ToArray())
                .DistinctBy(names => string.Join(' ', names))
                .OrderByDescending(names => names.Length),
        ];
        Dictionary<EvaluateOn, (double?, double?)> records = cells
            .GroupBy(cell => cell.EvaluateOn)
            .ToDictionary(
                rivals => rivals.Key,
                rivals =>
                    rivals.Count() > 1
                        ? (rivals.Min(cell => cell.OneStep.Median), rivals.Max(cell => cell.Vpt.Median))
                        : default
            );
        TableEntry?[] Entries(Cell cell) =>
            cell.NotApplicable is not null
                ? [.. Headings.Select(heading => heading is "1-step" or "VPT" ? new TableEntry("n/a", null) : null)]
            : _countsSeeds
                ?
                [
                    .. Measures(cell),
                    new TableEntry(FormattableString.Invariant($"{cell.Successful}/{cell.Trials.Length}"), null),
                ]
            : Measures(cell);
        TableEntry?[] Measures(Cell cell)
        {
            // A base model has no value on the axes that it ignores.
            Cell? baseline =
                bases.Count == 1
                    ? bases.Values.First()
                    : baseAxes
                        .Select(names =>
                            bases.GetValueOrDefault(Titles.Axes(cell.Axes.Where(axis => names.Contains(axis.Key))))
                        )
                        .FirstOrDefault(found => found is not null);
            (double? least, double? longest) = records[cell.EvaluateOn];
            int diverged = cell.Count(TrialState.Diverged);
            TableEntry oneStep = TableEntry.OfOneStep(cell.OneStep) with
            {
                Best = cell.OneStep.Median <= least,
                BeatsBase = cell.OneStep.Median < baseline?.OneStep.Median,
            };
            TableEntry vpt = TableEntry.OfVpt(cell.Vpt) with
            {
                Best = cell.Vpt.Median >= longest,
                BeatsBase = cell.Vpt.Median > baseline?.Vpt.Median,
                Diverged = diverged,
                Missing = cell.Trials.Length - diverged - cell.Successful,
            };
            return !_compare ? [oneStep, vpt]
                : PaperCell.For(cell) is not { } paper ? [oneStep, null, vpt, null]
                :
                [
                    oneStep,
                    paper.OneStepAbove is { } bound ? TableEntry.OfBound(bound) : TableEntry.OfOneStep(paper.OneStep),
                    vpt,
                    TableEntry.OfVpt(paper.Vpt) with
                    {
                        PaperFailed = paper.SomeTrialsFailed,
                    },
                ];
        }

        return new Column(Titles.Column(cells[0]), cells.ToDictionary(RowOf, Entries));
    }

    /// <param name="Entries">For each row that the column has, one for each of <see cref="Headings"/>.</param>
    public sealed record Column(string Title, Dictionary<Row, TableEntry?[]> Entries)
    {
        public TableEntry? At(Row row, int heading) => Entries.GetValueOrDefault(row)?[heading];
    }

    /// <param name="Group">The further axes' values; empty if there are none.</param>
    public sealed record Row(string Group, Variant Variant, int K, bool HasKnown)
    {
        public string Model => Variant == Variant.Base ? "base" : $"+ {Titles.Of(Variant)}";

        public string Invariants => Titles.Invariants(K, HasKnown);
    }
}
