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
            verdict.Nearly.Select(slow => new object[] { Show(slow.Expression), slow.Describe() })
        );
        Html balances = Page.Table([Verdict.BalancesAre, "Drift"], verdict.Balances.Select(Row));
        Html evidence = Page.Table(["K", "Steady", "Drift"], verdict.Evidence.Select(Row));
        IEnumerable<Html> warnings = verdict.Warnings.Select(Html (warning) => $"""<p class="alert">{warning}</p>""");
        string legend = $"{(verdict.Evidence.Length > 0 ? Verdict.SteadyMeans : "")} {verdict.DriftMeans}";
        Html checks = Page.Table(["Formula", "Check", "Drift", "Why"], verdict.Checks.Select(Row));
        Html data =
            $"<h2>The data</h2><p>{verdict.Reading}</p>{warnings}{TraceFigures.Columns(verdict).Select(Page.Show)}";
        return $"""
            <p class="verdict">{verdict.Headline}</p>
            {Html.If(verdict.Formulas.Length > 0, formulas)}
            {Html.If(verdict.Checks.Length > 0, checks)}
            {Html.If(verdict.Balances.Length > 0, balances)}
            {Html.If(verdict.Nearly.Length > 0, nearly)}
            {Rejections("Steady here, but not shown to be a law", verdict.Unproven)}
            {Rejections("Nearest miss", verdict.Rejected)}
            {Html.If(verdict.Conditions.Length > 0, $"<p>{verdict.Conditions}</p>")}
            <p>{verdict.Reason}</p>
            {(verdict.Reading is null ? (Html)$"{warnings}" : data)}
            {Html.If(
                verdict.Traces.Length + verdict.BalanceTraces.Length > 0,
                $"<h2>Over time</h2>{TraceFigures.Quantities(verdict).Select(Page.Show)}"
            )}
            {Html.If(verdict.Evidence.Length > 0, evidence)}
            {Html.If(verdict.ShowsDrifts, Page.Note(legend))}
            """;
    }

    /// <summary>As mathematics, and below that as text to copy.</summary>
    private static Html Show(string formula) =>
        $"""<div class="formula">{MathMl.Of(formula)}</div><code class="note">{formula}</code>""";

    private static object[] Row(Balance balance) =>
        [Show(Balance.Equation(balance.Expression, balance.Rate)), Humanize.Percent(balance.Drift)];

    private static Html Rejections(string heading, Rejection[] rejections)
    {
        var rows = rejections.Select(miss => new object[] { Show(miss.Expression), miss.Rule, miss.Reason });
        return Html.If(rejections.Length > 0, Page.Table([heading, "Rule", "Why"], rows));
    }

    private static object?[] Row(Check check) =>
        [
            Show(check.Expression),
            check.Passed ? "passed" : $"failed: {check.Rule}",
            check.Drift is { } drift ? Humanize.Percent(drift) : null,
            check.Reason,
        ];

    private static object[] Row(Formula formula, bool isGraded)
    {
        string value = formula.Value is { } level ? Expression.Format(level) : "differs between series";
        return
        [
            Show(formula.Expression),
            value,
            Humanize.Percent(formula.Drift) + (isGraded && !formula.Exact ? ", approximate" : ""),
        ];
    }

    private static object?[] Row(Evidence evidence) =>
        [evidence.K, evidence.Steady, evidence.Drift is { } drift ? Humanize.Percent(drift) : null];
}
