using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Sweeps.Searches;
using Finde.Reports;
using Finde.Reports.Tables;

namespace Finde.Client.Display;

/// <summary>What <c>finde table --candidates</c> prints as text: a table for each cell's search.</summary>
internal static class CandidateView
{
    public static IEnumerable<string> Lines(SweepTable table)
    {
        string[] settings = [.. SweepColumns.Searched(table)];
        string[] headings = ["#", .. settings, "Iterations", "1-step", "VPT", "Fate", "Origin"];

        IEnumerable<string> Of(Cell cell) =>
            [
                .. Terminal.Wrap($"{Titles.Whole(cell)}: {SearchRemark.Of(cell.Search!)}"),
                "",
                .. Columns.Fit(headings, CandidateRecords.Entries(cell).Select(Row), Terminal.OutputWidth),
                "",
            ];

        IEnumerable<string> searches = table.Cells.Where(cell => cell.Search is not null).SelectMany(Of);
        return [.. searches, .. Terminal.Wrap("Each candidate's latest scores, on the validation series.")];
    }

    private static string[] Row(CandidateRecords.Entry entry)
    {
        CandidateRow row = entry.Row;
        string fate =
            entry.IsWinner ? "winner"
            : row is { State: CandidateState.Finished, HasLearned: false } ? "learned nothing"
            : row.State.Word();
        string origin =
            row.IsStart ? "start"
            : row.ReusedFrom is not null ? "reused"
            : "";
        return
        [
            $"{entry.Number}",
            .. row.Settings.Values.Select(ValueKind.Format),
            $"{row.Iterations}",
            $"{row.Validation?.OneStep:0.00e0}",
            $"{row.Validation?.Vpt:0.000}",
            fate,
            origin,
        ];
    }
}
