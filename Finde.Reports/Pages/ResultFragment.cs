using Finde.Core.Discovery;
using Finde.Core.Text;
using Finde.Reports.Figures;

namespace Finde.Reports.Pages;

/// <summary>A verdict or a table as one element, whose style leaves the page around it alone.</summary>
internal static class ResultFragment
{
    /// <summary>The figures are drawn for a white page. Jupyter's own style centres, stripes and aligns tables.</summary>
    private const string OwnStyle = """
        max-width: 1000px; padding: 0.4rem 1rem; background: #fff; color: #1b1b1b; font: 14px/1.5 system-ui, sans-serif;
        h2 { margin-top: 1.2rem; font-size: 1.1rem; }
        table { margin: 0; color: inherit; font-size: inherit; table-layout: auto; }
        tbody tr:nth-child(n), tbody tr:nth-child(n):hover { background: none; }
        table:not(.results) :is(th, td) { text-align: left; }
        code.note { padding: 0; background: none; color: #555; }
        """;

    /// <summary>The last two classes keep MathJax from reading a column's name as LaTeX.</summary>
    public static Html Of(SweepReport report) =>
        $$"""
            <div class="finde-result tex2jax_ignore mathjax_ignore">
            <style>.finde-result { {{Html.Trusted(Style)}} }</style>
            {{(report.Verdict is { } verdict ? VerdictSection.Of(verdict) : Html.Empty)}}
            {{(report.Table.Cells.Length == 0 ? Html.Empty : Scores(report))}}
            </div>
            """;

    private static string Style => Resource.Text(typeof(Page), "page.css") + OwnStyle;

    private static Html Scores(SweepReport report)
    {
        IEnumerable<Figure> figures = SweepFigures.Scores(report).SelectMany(group => group.Figures);
        return $"{HtmlTable.Render(report.Table, compareWithPaper: false)}{figures.Select(Page.Show)}";
    }
}
