using Finde.Core.Reports.Tables;
using Finde.Core.Sweeps;

namespace Finde.Core.Reports.Pages;

internal static class HtmlTable
{
    public static Html Render(SweepTable table, bool compareWithPaper)
    {
        var layout = new TableLayout(table, compareWithPaper);
        int span = layout.Headings.Length;
        Html Row(TableLayout.Row row) =>
            $"<tr><th>{row.Model}</th><td>{row.Invariants}</td>{layout.Columns.SelectMany(column => layout.Headings.Select((_, i) => Print(column.At(row, i))))}</tr>";
        Html Group(IGrouping<string, TableLayout.Row> rows) =>
            $"""{Html.If(rows.Key.Length > 0, $"""<tr><th colspan="{2 + span * layout.Columns.Length}">{rows.Key}</th></tr>""")}{rows.Select(Row)}""";

        return $"""
            <div class="wide"><table class="results">
            <thead>
            <tr><th colspan="2"></th>{layout.Columns.Select(Html (column) => $"""<th colspan="{span}">{column.Title}</th>""")}</tr>
            <tr><th>Model</th><th>K</th>{layout.Columns.SelectMany(_ => layout.Headings.Select(Html (heading) => $"<th>{heading}</th>"))}</tr>
            </thead>
            <tbody>{layout.Rows.GroupBy(row => row.Group).Select(Group)}</tbody>
            </table></div>
            {layout.Remarks().Prepend(string.Join(' ', layout.Notes("Bold:", "Underlined:"))).Select(Html (note) => $"""<p class="note">{note}</p>""")}
            """;
    }

    private static Html Print(Entry? entry)
    {
        if (entry is null)
        {
            return $"<td></td>";
        }

        static Html Within(string tag, bool wanted, Html inner) => wanted ? (Html)$"<{tag}>{inner}</{tag}>" : inner;
        Html median = Within("u", entry.BeatsBase, Within("b", entry.Best, $"{entry.Median ?? "–"}"));
        return $"<td>{median} <small>{(entry.Deviation is null ? "" : "± " + entry.Deviation)} {entry.Counts("†")}</small></td>";
    }
}
