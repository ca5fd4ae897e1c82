using Finde.Core.Discovery;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Sweeps.Searches;
using Finde.Reports.Figures;
using Finde.Reports.Tables;

namespace Finde.Reports.Pages;

/// <summary>What a sweep's searches tried and chose.</summary>
internal static class SearchSection
{
    private const string ImportanceMeans =
        "A setting's importance is its share of the variance of the score's logarithm, over the whole space. "
        + "The rest is noise, and how settings act together.";

    private const string ReuseMeans =
        "Candidates from other spaces took part. Where those searches have not run, this one draws other candidates.";

    /// <summary>Empty for a plain grid.</summary>
    public static Html Of(SweepReport report)
    {
        Cell[] cells = [.. report.Table.Cells.Where(cell => cell.Search is not null)];
        if (cells.Length == 0)
        {
            return Html.Empty;
        }

        string[] headings = ["Cell", "Best settings", "VPT", "1-step ×1e-9", "Candidates", "Iterations"];
        PlannedCell[] won =
        [
            .. report.Plan.Cells.Where((_, index) => report.Table.Cells[index].Search?.Best is not null),
        ];
        string? winners = SweepWriter.WriteWinners(report.Plan with { Cells = won });
        bool hasExtras = report.Plan.Cells.SelectMany(cell => cell.Search?.Candidates ?? []).Any(one => one.IsExtra);
        Html paste = $"""
            <h3>The winners as a sweep file</h3>
            <p>It gives the table's trials without the search.</p>
            <pre id="winners">{winners}</pre>
            """;
        return $"""
            <h2>The search</h2>
            <p>Each cell had a search of its own, with the same space and number of trials, on the validation series.
            The scores below are on those. Only a winner met the test series.</p>
            {Page.Table(headings, cells.Select(Row))}
            {Html.If(hasExtras, Page.Note(ReuseMeans))}
            {cells.Where(cell => cell.Search!.NoWinner is not null).Select(Alert)}
            {SearchFigures.Of(report).Select(Details)}
            {Html.If(won.Length > 0, Page.Note(ImportanceMeans))}
            {Html.If(winners is not null, paste)}
            """;
    }

    private static object?[] Row(Cell cell)
    {
        SearchResult search = cell.Search!;
        var states = search.Candidates.CountBy(candidate => candidate.State).OrderBy(state => state.Key);
        string best = search.NoWinner is null ? SearchResult.Describe(search.Best ?? []) : "no winner";
        return
        [
            Titles.Whole(cell),
            search is { HasEnded: false, Best: not null } ? $"{best} (so far)" : best,
            $"{search.BestRow?.Validation?.Vpt:0.000}",
            TableEntry.OfOneStep(new(search.BestRow?.Validation?.OneStep, null)).Median,
            string.Join(", ", states.Select(state => $"{state.Value} {state.Key.Word()}")),
            $"{search.Iterations:N0}",
        ];
    }

    private static Html Alert(Cell cell) => $"""<p class="alert">{Titles.Whole(cell)}: {cell.Search!.NoWinner}</p>""";

    private static Html Details((Cell Cell, Figure[] Figures) search)
    {
        static object[] Share(KeyValuePair<string, double> setting) =>
            [setting.Key, (Html)$"""<meter value="{setting.Value:0.000}"></meter> {setting.Value:0%}"""];

        Html importance = search.Cell.Search!.Importance is { } shares
            ? Page.Table(["Setting", "Importance"], shares.OrderByDescending(setting => setting.Value).Select(Share))
            : Page.Note("Too few candidates have different scores to tell which settings matter.");
        return $"<h3>{Titles.Whole(search.Cell)}</h3>{search.Figures.Select(Page.Show)}{importance}";
    }
}
