using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Sweeps.Searches;
using static System.FormattableString;

namespace Finde.Reports.Tables;

/// <summary>A sweep's searches in tidy form: a row for each candidate of each cell.</summary>
internal static class CandidateRecords
{
    private static readonly (string, Func<Entry, object?>)[] Model =
    [
        ("dataset", entry => entry.Cell.Dataset),
        ("base", entry => entry.Cell.Base.Word()),
        ("variant", entry => entry.Cell.Variant.Word()),
        ("k", entry => entry.Cell.K),
    ];

    private static readonly (string, Func<Entry, object?>)[] Outcome =
    [
        ("state", entry => entry.Row.State.Word()),
        ("winner", entry => entry.IsWinner),
        ("learned", entry => entry.Row.HasLearned),
        ("start", entry => entry.Row.IsStart),
        ("reused_from", entry => entry.Row.ReusedFrom),
        ("trained_iterations", entry => entry.Row.Iterations),
        ("validation_one_step", entry => entry.Row.Validation?.OneStep),
        ("validation_vpt", entry => entry.Row.Validation?.Vpt),
        ("naive_one_step", entry => entry.Row.Naive?.OneStep),
        ("naive_vpt", entry => entry.Row.Naive?.Vpt),
        ("divergence", entry => entry.Row.Divergence?.Cause.Word()),
    ];

    public static Records Of(SweepTable table)
    {
        Entry[] entries = [.. table.Cells.SelectMany(Entries)];
        int rungs = entries.Max(entry => (int?)entry.Row.Rungs.Length) ?? 0;
        return Records.Of(
            entries,
            [
                .. Model,
                .. SweepColumns.Axes(table).Select(AxisColumn),
                ("candidate", entry => entry.Number),
                .. SweepColumns.Searched(table).Select(SettingColumn),
                .. Outcome,
                .. Enumerable.Range(0, rungs).SelectMany(RungColumns),
            ]
        );
    }

    /// <summary>None for a cell without a search.</summary>
    public static IEnumerable<Entry> Entries(Cell cell) =>
        (cell.Search?.Candidates ?? []).Select((row, index) => new Entry(cell, index + 1, row));

    private static (string, Func<Entry, object?>) AxisColumn((string Heading, string Name) axis) =>
        (axis.Heading, entry => entry.Cell.Axes.GetValueOrDefault(axis.Name));

    private static (string, Func<Entry, object?>) SettingColumn(string name) =>
        (name, entry => Records.Plain(entry.Row.Settings[name]));

    private static (string, Func<Entry, object?>)[] RungColumns(int rung)
    {
        RungScore? Score(Entry entry) => entry.Row.Rungs.ElementAtOrDefault(rung);

        string prefix = Invariant($"rung{rung + 1}");
        return
        [
            ($"{prefix}_iterations", entry => Score(entry)?.Iterations),
            ($"{prefix}_one_step", entry => Score(entry)?.Validation?.OneStep),
            ($"{prefix}_vpt", entry => Score(entry)?.Validation?.Vpt),
        ];
    }

    /// <param name="Number">Counts from 1, as the progress and the figures do.</param>
    internal sealed record Entry(Cell Cell, int Number, CandidateRow Row)
    {
        public bool IsWinner => Cell.Search is { HasEnded: true } search && search.BestCandidate == Number - 1;
    }
}
