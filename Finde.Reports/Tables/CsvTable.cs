using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Trials;

namespace Finde.Reports.Tables;

/// <summary>One row for each cell, in plain values. A further axis is a further column.</summary>
internal static class CsvTable
{
    public static string Render(SweepTable table, TableOptions options)
    {
        var axes = SweepColumns.Axes(table).Where(axis => axis.Name != Setting.Known.Name);
        List<(string Name, Func<Cell, object?> Value)> columns =
        [
            ("dataset", cell => cell.Dataset),
            ("base", cell => cell.Base.Word()),
            ("variant", cell => cell.Variant.Word()),
            ("k", cell => cell.K),
            .. axes.Select(axis => Column(axis.Heading, cell => cell.Axes.GetValueOrDefault(axis.Name))),
            ("one_step_median", cell => cell.OneStep.Median),
            ("one_step_std", cell => cell.OneStep.Std),
            ("vpt_median", cell => cell.Vpt.Median),
            ("vpt_std", cell => cell.Vpt.Std),
            ("seeds", cell => cell.Trials.Length),
            ("finished", cell => cell.Successful),
            ("diverged", cell => cell.Count(TrialState.Diverged)),
        ];
        var remarks = new[]
        {
            Column(Setting.Known.Name, cell => cell.Known),
            Column("not_applicable", cell => cell.NotApplicable),
        };
        columns.AddRange(remarks.Where(remark => table.Cells.Any(cell => remark.Value(cell) is not null)));
        if (options.CompareWithPaper)
        {
            columns.AddRange(PaperColumns());
        }

        // These come last, so that a program that counts columns keeps working.
        columns.AddRange(Statistics("one_step", cell => cell.OneStep, Measure.OneStep));
        columns.AddRange(Statistics("vpt", cell => cell.Vpt, Measure.Vpt));
        columns.AddRange(SweepColumns.Searched(table).Select(name => Column(name, cell => Winning(cell, name))));
        if (table.Cells.Any(cell => cell.Search?.NoWinner is not null))
        {
            columns.Add(Column("no_winner", cell => cell.Search?.NoWinner));
        }

        return Records.Of(table.Cells, columns).ToCsv();
    }

    private static (string Name, Func<Cell, object?> Value) Column(string name, Func<Cell, object?> value) =>
        (name, value);

    private static string? Winning(Cell cell, string setting) =>
        cell.Search is { HasEnded: true, Best: { } best } ? ValueKind.Format(best[setting]) : null;

    private static (string, Func<Cell, object?>)[] PaperColumns() =>
        [
            ("paper_one_step_median", cell => PaperCell.For(cell)?.OneStep.Median),
            ("paper_one_step_std", cell => PaperCell.For(cell)?.OneStep.Std),
            ("paper_one_step_above", cell => PaperCell.For(cell)?.OneStepAbove),
            ("paper_vpt_median", cell => PaperCell.For(cell)?.Vpt.Median),
            ("paper_vpt_std", cell => PaperCell.For(cell)?.Vpt.Std),
        ];

    private static (string, Func<Cell, object?>)[] Statistics(
        string name,
        Func<Cell, CellScore> score,
        Measure measure
    ) =>
        [
            ($"{name}_low", cell => score(cell).Low),
            ($"{name}_high", cell => score(cell).High),
            ($"{name}_best", cell => score(cell).Best),
            ($"{name}_beats_base", cell => score(cell).BeatsBase),
            ($"validation_{name}_median", cell => cell.Validation is { } scores ? measure.Of(scores) : null),
        ];
}
