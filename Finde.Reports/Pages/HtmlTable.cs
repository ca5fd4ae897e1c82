using Finde.Core.Sweeps;
using Finde.Reports.Tables;

namespace Finde.Reports.Pages;

internal static class HtmlTable
{
    private const int RowsInView = 24;

    public static Html Render(SweepTable table, bool compareWithPaper)
    {
        var layout = new TableLayout(table, compareWithPaper);
        return $"""
            {layout.Parts().Select(part => Render(layout.Headings, part.Columns, part.Rows))}
            {layout.Remarks().Prepend(string.Join(' ', layout.Notes("Bold:", "Underlined:"))).Select(
                Html (note) => $"""<p class="note">{note}</p>"""
            )}
            """;
    }

    private static Html Render(string[] headings, TableLayout.Column[] columns, TableLayout.Row[] rows)
    {
        Html Row(TableLayout.Row row) =>
            $"<tr><th>{row.Model}</th><td>{row.Invariants}</td>{columns.SelectMany(column => headings.Select((_, i) => Print(column.At(row, i))))}</tr>";
        Html Group(IGrouping<string, TableLayout.Row> group) =>
            $"""{Html.If(group.Key.Length > 0, $"""<tr><th colspan="{2 + headings.Length * columns.Length}">{group.Key}</th></tr>""")}{group.Select(Row)}""";

        return $"""
            <div class="wide"><table class="results">
            <thead>
            <tr><th colspan="2"></th>{columns.Select(
                Html (column) => $"""<th colspan="{headings.Length}">{column.Title}</th>"""
            )}</tr>
            <tr><th>Model</th><th>K</th>{columns.SelectMany(_ =>
                headings.Select(Html (heading) => $"<th>{heading}</th>")
            )}</tr>
            </thead>
            <tbody>{rows.GroupBy(row => row.Group).Select(Group)}</tbody>
            </table></div>
            {Html.If(
                rows.Length > RowsInView,
                $"""<p class="note">The table scrolls, and has {rows.Length:N0} rows.</p>"""
            )}
            """;
    }

    private static Html Print(TableEntry? entry)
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
