using System.Globalization;
using CsvHelper;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Trials;

namespace Finde.Reports.Tables;

/// <summary>One row for each cell, in plain values. A further axis is a further column.</summary>
internal static class CsvTable
{
    /// <summary>A spreadsheet would run text that begins like a formula, unless an apostrophe comes first.</summary>
    public static string AsText(string text) => text is ['=' or '+' or '-' or '@', ..] ? "'" + text : text;

    public static string Render(SweepTable table, TableOptions options)
    {
        List<(string Name, Func<Cell, object?> Value)> columns =
        [
            ("dataset", cell => AsText(cell.Dataset)),
            ("base", cell => cell.Base.Word()),
            ("variant", cell => cell.Variant.Word()),
            ("k", cell => cell.K),
            .. table
                .Cells.SelectMany(cell => cell.Axes.Keys)
                .Distinct()
                .Where(name => name != Setting.Known.Name)
                .Select(name => (name, (Func<Cell, object?>)(cell => AsText(cell.Axes.GetValueOrDefault(name, ""))))),
            .. Measure("one_step", cell => cell.OneStep),
            .. Measure("vpt", cell => cell.Vpt),
            ("seeds", cell => cell.Trials.Length),
            ("finished", cell => cell.Successful),
            ("diverged", cell => cell.Count(TrialState.Diverged)),
        ];
        (string Name, Func<Cell, string?> Text)[] remarks =
        [
            (Setting.Known.Name, cell => cell.Known),
            ("not_applicable", cell => cell.NotApplicable),
        ];
        columns.AddRange(
            remarks
                .Where(remark => table.Cells.Any(cell => remark.Text(cell) is not null))
                .Select(remark => (remark.Name, (Func<Cell, object?>)(cell => AsText(remark.Text(cell) ?? ""))))
        );
        if (options.CompareWithPaper)
        {
            columns.AddRange([
                .. Measure("paper_one_step", cell => PaperCell.For(cell)?.OneStep),
                ("paper_one_step_above", cell => PaperCell.For(cell)?.OneStepAbove),
                .. Measure("paper_vpt", cell => PaperCell.For(cell)?.Vpt),
            ]);
        }

        using var text = new StringWriter(CultureInfo.InvariantCulture);
        Write(
            text,
            table
                .Cells.Select(cell => columns.Select(column => column.Value(cell)))
                .Prepend(columns.Select(column => column.Name))
        );
        return text.ToString();
    }

    public static void Write(TextWriter writer, IEnumerable<IEnumerable<object?>> rows)
    {
        using var csv = CsvWriter.Create(writer, new CsvWriterOptions { NewLine = "\n" }, leaveOpen: true);
        foreach (IEnumerable<object?> row in rows)
        {
            foreach (object? value in row)
            {
                csv.WriteField(value is null ? "" : ValueKind.Format(value));
            }

            csv.EndRecord();
        }

        csv.Flush();
    }

    private static (string, Func<Cell, object?>)[] Measure(string name, Func<Cell, Summary?> summary) =>
        [($"{name}_median", cell => summary(cell)?.Median), ($"{name}_std", cell => summary(cell)?.Std)];
}
