using Finde.Core.Discovery;
using Finde.Core.Formulas;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Text;
using Finde.Core.Trials;
using Finde.Reports.Figures;

namespace Finde.Reports.Pages;

/// <summary>A sweep's page, in sections that a live page can replace one by one.</summary>
internal sealed class ReportPage(SweepReport report, bool compareWithPaper = false)
{
    private const int MaxProblems = 200;

    private SweepTable Table => report.Table;

    private IEnumerable<TrialRow> Trials => Table.Cells.SelectMany(cell => cell.Trials);

    public static Html Models(FigureGroup[] groups) =>
        $"""<section id="models">{Html.If(groups.Length > 0, $"<h2>Training and prediction</h2>")}{groups.Select(Show)}</section>""";

    /// <summary>The page that stands alone.</summary>
    public string Render(FigureGroup[] models)
    {
        string counts = string.Join(
            ", ",
            Trials
                .CountBy(trial => trial.State)
                .OrderBy(state => state.Key)
                .Select(state => FormattableString.Invariant($"{state.Value:N0} {state.Key.Word()}"))
                .DefaultIfEmpty("none")
        );
        return Page.Render(
            Table.Name,
            Body(
                $"""<p class="note">Trials: {counts}.{(Table.State == SweepState.Finished ? "" : " The sweep has not finished, so this shows what there is so far.")}</p>""",
                Models(models)
            )
        );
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
        FigureGroup[] scores = SweepFigures.Scores(report);
        return $"""
            <section id="results">
            {(report.Verdict is { } verdict ? Show(verdict) : Html.Empty)}
            <h2>Results</h2>
            <p>A FINDE model learns K quantities from trajectories, and preserves them as it predicts. Once K exceeds the number that the system has, it can no longer follow the data, and its results fall off a cliff.</p>
            {HtmlTable.Render(Table, compareWithPaper)}
            {scores.Select(Show)}
            </section>
            """;
    }

    /// <summary>What went wrong, and how to do it all again.</summary>
    public Html Record() =>
        $"""
            <section id="record">
            {Problems()}
            <h2>To repeat it</h2>
            <p>This sweep file holds every setting. Save it, and give it to <code>finde run</code>.</p>
            <pre>{SweepWriter.Write(report.Plan)}</pre>
            {Nodes()}
            <p class="note">Numerics version {report.Plan.Numerics}. Written by Finde {Release.Version}.</p>
            </section>
            """;

    private static Html Show(FigureGroup group) =>
        $"""<h3>{group.Title}</h3>{Html.If(group.Note is not null, $"""<p class="note">{group.Note}</p>""")}{group.Figures.Select(Page.Show)}""";

    private static Html Show(Verdict verdict) =>
        $"""
        <h2>What is conserved</h2>
        <p class="verdict">{verdict.Headline}</p>
        {Html.If(verdict.Formulas.Length > 0, Page.Table(["Formula", "Value", "Drift"], verdict.Formulas.Select(formula =>
            new object[] { (Html)$"<code>{formula.Expression}</code>", formula.Value is { } value ? Expression.Format(value) : "differs between series", Humanize.Percent(formula.Drift) })))}
        <p>{verdict.Reason}</p>
        {verdict.Warnings.Select(Html (warning) => $"""<p class="alert">{warning}</p>""")}
        {Page.Table(["K", "Steady", "Drift"], verdict.Evidence.Select(evidence => new object?[] { evidence.K, evidence.Steady, evidence.Drift is { } drift ? Humanize.Percent(drift) : null }))}
        <p class="note">{Verdict.SteadyMeans} {verdict.DriftMeans}</p>
        """;

    private Html Nodes()
    {
        object?[][] rows =
        [
            .. Trials
                .Where(trial => trial.Engine is not null)
                .GroupBy(trial => (trial.Node, trial.Device, trial.Engine, trial.Version))
                .Select(same =>
                    new object?[]
                    {
                        same.Key.Node,
                        same.Key.Device,
                        same.Key.Engine,
                        same.Key.Version,
                        same.Count(),
                        Humanize.Duration(same.Sum(trial => trial.TrainSeconds ?? 0)),
                    }
                ),
        ];
        return Html.If(rows.Length > 0, Page.Table(["Node", "Device", "Engine", "Finde", "Trials", "Training"], rows));
    }

    private Html Problems()
    {
        (Cell Cell, TrialRow Trial)[] all =
        [
            .. Table.Cells.SelectMany(cell =>
                cell.Trials.Where(trial => trial.State is TrialState.Diverged or TrialState.Failed)
                    .Select(trial => (cell, trial))
            ),
        ];
        return Html.If(
            all.Length > 0,
            $"""
            <h2>Trials that diverged or failed</h2>
            {Page.Table(["Data", "Model", "Seed", "State", "Why"], all.Take(MaxProblems).Select(entry => new object?[]
            {
                Titles.Column(entry.Cell), $"{Titles.Model(entry.Cell)}, {Titles.Axes(entry.Cell)}".TrimEnd(',', ' '), entry.Trial.Seed, entry.Trial.State.Word(), entry.Trial.Divergence?.Describe() ?? entry.Trial.Error,
            }))}
            {Html.If(all.Length > MaxProblems, $"""<p class="note">These are the first {MaxProblems} of {all.Length:N0}. <code>finde table {Table.Sweep} --format json</code> has them all.</p>""")}
            """
        );
    }
}
