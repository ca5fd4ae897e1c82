using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Sweeps.Searches;
using Finde.Grains.Nodes;
using Finde.Grains.Sweeps;
using Finde.Reports.Pages;

namespace Finde.Silo.Pages;

/// <summary>
/// The part of a live page that is fetched every second. Its data attributes tell live.js what else to fetch, and when.
/// </summary>
internal static class ProgressSection
{
    public static Html OfAll(SweepStatus[] sweeps, NodeReport[] nodes)
    {
        Html none = $"<p>No sweeps yet. Start one with <code>finde run quickstart</code>.</p>";
        Html table = Page.Table(
            ["Sweep", "Id", "State", "Progress", "Submitted (UTC)"],
            sweeps.Reverse().Select(SweepRow)
        );
        return $"""
            <section id="progress" data-feed="{SweepPages.Feeds}">
            {(sweeps.Length == 0 ? none : table)}
            {Nodes(nodes)}
            </section>
            """;
    }

    public static Html Of(SweepStatus sweep, NodeReport[] nodes, bool awaitsVerdict)
    {
        string feed = $"{SweepPages.Feeds}/{sweep.Sweep}";
        bool ended = sweep.State == SweepState.Finished && !awaitsVerdict;
        Html searches = Page.Table(
            ["Search", "Candidates", "Best so far", "Its scores"],
            sweep.Searches.Select(SearchRow)
        );
        Html running = Page.Table(["Trial", "Iteration", "Loss", "Node"], sweep.Running.Select(TrialRow));
        return $"""
            <section id="progress" data-feed="{feed}/progress" data-results="{feed}/results" data-models="{feed}/models"
              data-version="{sweep.State}-{ProgressText.Steps(sweep).Done}-{sweep.Searches.Count(search =>
                search.HasEnded
            )}-{awaitsVerdict}" data-ended="{(ended ? "yes" : "")}">
            <p><b>{sweep.State}</b> {Bar(sweep)}</p>
            {Html.If(sweep.Waiting is not null, $"""<p class="alert">{sweep.Waiting}</p>""")}
            {Html.If(sweep.StopReason is not null, $"""<p class="alert">{ProgressText.Stopped(sweep)}</p>""")}
            {Html.If(sweep.Searches.Length > 0 && !ended, searches)}
            {Html.If(sweep.Running.Length > 0, running)}
            {Html.If(!ended, Nodes(nodes))}
            </section>
            """;
    }

    private static object[] SweepRow(SweepStatus sweep)
    {
        Html link = $"""<a href="{SweepPages.Root}/{sweep.Sweep}">{sweep.Name}</a>""";
        return [link, sweep.Sweep, sweep.State.Word(), Bar(sweep), $"{sweep.Submitted.UtcDateTime:yyyy-MM-dd HH:mm}"];
    }

    private static object[] TrialRow(RunningTrial trial)
    {
        Html bar = $"""<progress value="{trial.Iteration}" max="{trial.Iterations}"></progress>""";
        return
        [
            trial.Label,
            (Html)$"{bar} {ProgressText.Progress(trial)}",
            $"{trial.Loss:0.0e0}",
            $"{trial.Node} {trial.Device}",
        ];
    }

    private static object[] SearchRow(SearchStatus search) =>
        [
            search.Cell,
            $"{search.Scored}/{search.Trials}",
            SearchResult.Describe(search.Best ?? []),
            ProgressText.Validation(search),
        ];

    private static Html Bar(SweepStatus sweep)
    {
        (int done, int total) = ProgressText.Steps(sweep);
        return $"""<progress value="{done}" max="{total}"></progress> {ProgressText.Summary(sweep)}""";
    }

    private static Html Nodes(NodeReport[] nodes)
    {
        static object[] Row(NodeReport node) =>
            [
                node.Info.Name + (node.Draining ? " (leaving)" : ""),
                string.Join("; ", ProgressText.Faults(node.Info).Prepend(ProgressText.Slots(node.Info.UsableSlots))),
                node.Running.Length,
            ];

        return Page.Table(["Node", "Slots", "Busy"], nodes.OrderBy(node => node.Info.Name).Select(Row));
    }
}
