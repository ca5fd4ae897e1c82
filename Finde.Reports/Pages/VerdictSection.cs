using Finde.Core.Discovery;
using Finde.Core.Formulas;
using Finde.Core.Text;
using Finde.Reports.Figures;

namespace Finde.Reports.Pages;

/// <summary>What a discovery concluded, at the top of its page.</summary>
internal static class VerdictSection
{
    public static Html Of(Verdict verdict)
    {
        Html formulas = Page.Table(
            ["Formula", "Value", "Drift"],
            verdict.Formulas.Select(formula => Row(formula, verdict.IsGraded))
        );
        Html nearly = Page.Table(
            ["Nearly conserved, and not counted", "Change"],
            verdict.Nearly.Select(slow => new object[] { Code(slow.Expression), slow.Describe() })
        );
        Html evidence = Page.Table(["K", "Steady", "Drift"], verdict.Evidence.Select(Row));
        IEnumerable<Html> warnings = verdict.Warnings.Select(Html (warning) => $"""<p class="alert">{warning}</p>""");
        string legend = $"{(verdict.Evidence.Length > 0 ? Verdict.SteadyMeans : "")} {verdict.DriftMeans}";
        return $"""
            <h2>What is conserved</h2>
            <p class="verdict">{verdict.Headline}</p>
            {Html.If(verdict.Formulas.Length > 0, formulas)}
            <p>{verdict.Reason}</p>
            {Html.If(verdict.Nearly.Length > 0, nearly)}
            {warnings}
            {TraceFigures.Draw(verdict).Select(Page.Show)}
            {Html.If(verdict.Evidence.Length > 0, evidence)}
            {Html.If(verdict.Evidence.Length + verdict.Formulas.Length > 0, Page.Note(legend))}
            """;
    }

    private static Html Code(string formula) => $"<code>{formula}</code>";

    private static object[] Row(Formula formula, bool isGraded)
    {
        string value = formula.Value is { } level ? Expression.Format(level) : "differs between series";
        return
        [
            Code(formula.Expression),
            value,
            Humanize.Percent(formula.Drift) + (isGraded && !formula.Exact ? ", approximate" : ""),
        ];
    }

    private static object?[] Row(Evidence evidence) =>
        [evidence.K, evidence.Steady, evidence.Drift is { } drift ? Humanize.Percent(drift) : null];
}
