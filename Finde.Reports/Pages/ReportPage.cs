using Finde.Core.Discovery;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Text;
using Finde.Core.Trials;
using Finde.Reports.Figures;
using static System.FormattableString;

namespace Finde.Reports.Pages;

/// <summary>A sweep's page, in sections that a live page can replace one by one.</summary>
internal sealed class ReportPage(SweepReport report, bool compareWithPaper = false)
{
    private const int MaxProblems = 200;

    private static Html SweepIntroduction =>
        $"""
            <h2>Results</h2>
            <p>A FINDE model learns K quantities from trajectories, and preserves them as it predicts.
            Once K exceeds the number that the system has,
            it can no longer follow the data, and its results fall off a cliff.</p>
            """;

    private static Html DiscoveryIntroduction =>
        $"""
            <h2>Models</h2>
            <p>A base model keeps no law. The others keep the formulas above, and try to learn more.</p>
            """;

    private SweepTable Table => report.Table;

    private IEnumerable<TrialRow> Trials => Table.Cells.SelectMany(cell => cell.Trials);

    public static Html Models(FigureGroup[] groups)
    {
        Html heading = Html.If(groups.Length > 0, $"<h2>Training and prediction</h2>");
        return $"""<section id="models">{heading}{groups.Select(Show)}</section>""";
    }

    /// <summary>The page that stands alone.</summary>
    public string Render(FigureGroup[] models)
    {
        var states = Trials.CountBy(trial => trial.State).OrderBy(state => state.Key);
        IEnumerable<string> counts = states.Select(state => Invariant($"{state.Value:N0} {state.Key.Word()}"));
        string unfinished =
            Table.State == SweepState.Finished
                ? ""
                : " The sweep has not finished, so this shows what there is so far.";
        Html progress = Page.Note($"Trials: {string.Join(", ", counts.DefaultIfEmpty("none"))}.{unfinished}");
        return Page.Render(Table.Name, Body(report.Verdict is null ? progress : Html.Empty, Models(models)));
    }

    public Html Body(Html progress, Html models) =>
        $"""
            <h1>{Table.Name}</h1>
            <p class="note">Sweep {Table.Sweep}, submitted {report.Submitted.UtcDateTime:yyyy-MM-dd HH:mm} UTC.</p>
            {progress}
            {Results()}
            {models}
            {Record()}
            """;

    public Html Results()
    {
        Html verdict = report.Verdict is null ? Html.Empty : VerdictSection.Of(report.Verdict);
        return $"""<section id="results">{verdict}{(Table.Cells.Length == 0 ? Html.Empty : Scores())}</section>""";
    }

    /// <summary>What went wrong, and how to do it all again.</summary>
    public Html Record() =>
        $"""
            <section id="record">
            {Problems()}
            {(Table.Cells.Length == 0 ? Html.Empty : SweepFile())}
            {Nodes()}
            <p class="note">Numerics version {report.Plan.Numerics}. Written by Finde {Release.Version}.</p>
            </section>
            """;

    private static Html Show(FigureGroup group) =>
        $"<h3>{group.Title}</h3>{(group.Note is null ? Html.Empty : Page.Note(group.Note))}{group.Figures.Select(Page.Show)}";

    private Html Scores() =>
        $"""
            {(report.Plan.Discovery is null ? SweepIntroduction : DiscoveryIntroduction)}
            {Readings().Select(Page.Note)}
            {HtmlTable.Render(Table, compareWithPaper)}
            {SweepFigures.Scores(report).Select(Show)}
            {SearchSection.Of(report)}
            """;

    /// <summary>A discovery's verdict has its own.</summary>
    private string[] Readings() => report.Plan.Discovery is null ? report.Plan.Reading?.Split('\n') ?? [] : [];

    private Html SweepFile() =>
        $"""
            <h2>To repeat it</h2>
            <p>This sweep file holds every setting. Save it, and give it to <code>finde run</code>.</p>
            <pre>{SweepWriter.Write(report.Plan)}</pre>
            """;

    private Html Nodes()
    {
        static object?[] Row(TrialRow[] trials)
        {
            TrialRow first = trials[0];
            string time = Humanize.Duration(trials.Sum(trial => trial.TrainSeconds ?? 0));
            return [first.Node, first.Device, first.Engine, first.Version, trials.Length, time];
        }

        var alike = Trials
            .Where(trial => trial.Engine is not null)
            .GroupBy(trial => (trial.Node, trial.Device, trial.Engine, trial.Version));
        object?[][] rows = [.. alike.Select(trials => Row([.. trials]))];
        return Html.If(rows.Length > 0, Page.Table(["Node", "Device", "Engine", "Finde", "Trials", "Training"], rows));
    }

    private Html Problems()
    {
        static IEnumerable<object?[]> Rows(Cell cell, PlannedCell planned)
        {
            string model = $"{Titles.Model(cell)}, {Titles.Axes(cell)}".TrimEnd(',', ' ');
            foreach (
                TrialRow trial in cell.Trials.Where(trial => trial.State is TrialState.Diverged or TrialState.Failed)
            )
            {
                string? why = trial.Divergence?.Describe(planned.Settings) ?? trial.Error;
                yield return [Titles.Column(cell), model, trial.Seed, trial.State.Word(), why];
            }
        }

        object?[][] rows = [.. Table.Cells.Zip(report.Plan.Cells, Rows).SelectMany(cell => cell)];
        Html table = Page.Table(["Data", "Model", "Seed", "State", "Why"], rows.Take(MaxProblems));
        Html more = Page.Note(
            $"These are the first {MaxProblems} of {rows.Length:N0}. 'finde table {Table.Sweep} --trials' has them all."
        );
        return Html.If(
            rows.Length > 0,
            $"<h2>Trials that diverged or failed</h2>{table}{Html.If(rows.Length > MaxProblems, more)}"
        );
    }
}
