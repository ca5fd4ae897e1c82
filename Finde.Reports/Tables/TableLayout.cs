using Finde.Core.Models;
using Finde.Core.Sources;
using Finde.Core.Sweeps;
using Finde.Core.Trials;
using static System.FormattableString;

namespace Finde.Reports.Tables;

/// <summary>
/// The paper's layout, which the printed formats share: a column for each dataset and base model, and a row for each
/// variant and K. The rows repeat in a group of their own for each value of any further axis.
/// </summary>
internal sealed class TableLayout
{
    /// <summary>What fits across a printed page.</summary>
    private const int MaxEntriesAcross = 8;

    private readonly Cell[] _cells;
    private readonly TableOptions _options;

    /// <summary>The paper's Table A4 gives the seeds that succeeded, because NPM's often do not.</summary>
    private readonly bool _countsSeeds;

    public TableLayout(SweepTable table, TableOptions options)
    {
        _cells = table.Cells;
        _options = options;
        _countsSeeds = table.Cells.Any(cell => cell.Variant == Variant.Npm);
        string[] measures = options.CompareWithPaper ? ["1-step", "paper", "VPT", "paper"] : ["1-step", "VPT"];
        Headings = _countsSeeds ? [.. measures, "successful"] : measures;
        Columns = [.. table.Cells.GroupBy(cell => (cell.Dataset, cell.Base)).Select(cells => NewColumn([.. cells]))];

        var groups = table.Cells.Select(RowOf).Distinct().GroupBy(row => row.Group);
        Rows = [.. groups.SelectMany(group => group.OrderBy(row => (row.Variant, row.HasKnown, row.K)))];
    }

    /// <summary>Of the entries within each column.</summary>
    public string[] Headings { get; }

    public Column[] Columns { get; }

    public Row[] Rows { get; }

    public bool HasGroups => Rows.Any(row => row.Group.Length > 0);

    /// <summary>For a page of fixed width: the columns a few at a time, each group with the rows that it has.</summary>
    public IEnumerable<(Column[] Columns, Row[] Rows)> Parts()
    {
        Row[] RowsOf(Column[] columns) =>
            [.. Rows.Where(row => columns.Any(column => column.Entries.ContainsKey(row)))];

        return Columns
            .Chunk(Math.Max(1, MaxEntriesAcross / Headings.Length))
            .Select(columns => (columns, RowsOf(columns)));
    }

    /// <summary>The notes under the table, with a format's own way to name the two emphases.</summary>
    public IEnumerable<string> Notes(string best, string beatsBase)
    {
        string series = _cells.All(cell => cell.EvaluateOn == EvaluateOn.Train) ? "training" : "test";
        string interval = _options.Intervals ? ", and its 95% interval" : "";
        yield return $"Median ± standard deviation over seeds, on the {series} series{interval}. "
            + "1-step: mean squared error ×1e-9, lower is better. VPT: valid prediction time, higher is better.";
        yield return string.Join(' ', Legend(best, beatsBase));
    }

    /// <summary>
    /// Further notes, which hold the user's own text: what was known, how a file was split, what a search chose, and
    /// why a model does not apply.
    /// </summary>
    public IEnumerable<string> Remarks() => _cells.SelectMany(Remarks).Distinct();

    private static IEnumerable<string> Remarks(Cell cell)
    {
        if (cell.NotApplicable is { } reason)
        {
            yield return $"n/a in {Titles.Column(cell)}: {reason}";
        }
        else if (cell.Known is { } known && !cell.Axes.ContainsKey(Setting.Known.Name))
        {
            yield return $"Known in {Titles.Dataset(cell.Dataset)}: {known}.";
        }

        if (cell.SplitNote is { } note)
        {
            yield return $"{cell.Dataset}: {note}";
        }

        if (cell.Search is { } search)
        {
            yield return $"{Titles.Whole(cell)}: {SearchRemark.Of(search)}";
        }
    }

    private static Row RowOf(Cell cell) => new(Titles.Axes(cell), cell.Variant, cell.K, cell.Known is not null);

    private static (TableEntry? OneStep, TableEntry? Vpt) PaperEntries(Cell cell)
    {
        if (PaperCell.For(cell) is not { } paper)
        {
            return default;
        }

        TableEntry oneStep = paper.OneStepAbove is { } bound
            ? TableEntry.OfBound(bound)
            : TableEntry.OfOneStep(new(paper.OneStep.Median, paper.OneStep.Std));
        TableEntry vpt = TableEntry.OfVpt(new(paper.Vpt.Median, paper.Vpt.Std));
        return (oneStep, vpt with { PaperFailed = paper.SomeTrialsFailed });
    }

    private IEnumerable<string> Legend(string best, string beatsBase)
    {
        TableEntry[] entries =
        [
            .. Columns.SelectMany(column => column.Entries.Values.SelectMany(row => row)).OfType<TableEntry>(),
        ];
        bool isValidated = _cells.All(cell => cell.Successful == 0 || cell.Validation is not null);
        yield return isValidated
            ? $"{best} best on the validation series, among cells with the same data."
            : $"{best} best among cells with the same data. "
                + "Those with no validation series are chosen on these scores, which flatters them.";
        yield return $"{beatsBase} better than the base model, by a paired comparison at 95%.";

        (bool IsUsed, string Meaning)[] marks =
        [
            (entries.Any(entry => entry.Diverged > 0), "†n: n seeds diverged and are left out."),
            (entries.Any(entry => entry.Missing > 0), "?n: n seeds are missing."),
            (entries.Any(entry => entry.PaperFailed), "†: some of the paper's trials failed."),
            (_countsSeeds, "Successful: seeds that finished."),
        ];
        foreach ((_, string meaning) in marks.Where(mark => mark.IsUsed))
        {
            yield return meaning;
        }
    }

    private Column NewColumn(Cell[] cells) => new(Titles.Column(cells[0]), cells.ToDictionary(RowOf, Entries));

    private TableEntry?[] Entries(Cell cell)
    {
        if (cell.NotApplicable is not null)
        {
            return [.. Headings.Select(heading => heading is "1-step" or "VPT" ? new TableEntry("n/a") : null)];
        }

        TableEntry Shown(TableEntry entry) =>
            entry with
            {
                Deviation = cell.Successful > 1 ? entry.Deviation : null,
                Interval = _options.Intervals ? entry.Interval : null,
            };

        int diverged = cell.Count(TrialState.Diverged);
        int missing = cell.Trials.Length - diverged - cell.Successful;
        TableEntry oneStep = Shown(TableEntry.OfOneStep(cell.OneStep));
        TableEntry vpt = Shown(TableEntry.OfVpt(cell.Vpt)) with { Diverged = diverged, Missing = missing };
        TableEntry?[] entries = [oneStep, vpt];
        if (_options.CompareWithPaper)
        {
            var paper = PaperEntries(cell);
            entries = [oneStep, paper.OneStep, vpt, paper.Vpt];
        }

        return _countsSeeds
            ? [.. entries, new TableEntry(Invariant($"{cell.Successful}/{cell.Trials.Length}"))]
            : entries;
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
