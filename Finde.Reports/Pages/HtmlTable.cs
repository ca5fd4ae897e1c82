using Finde.Core.Sweeps;
using Finde.Reports.Tables;

namespace Finde.Reports.Pages;

internal static class HtmlTable
{
    /// <summary>The style sheet makes a longer table scroll.</summary>
    private const int RowsInView = 24;

    public static Html Render(SweepTable table, bool compareWithPaper)
    {
        var layout = new TableLayout(table, new TableOptions(compareWithPaper, Intervals: true));
        IEnumerable<Html> parts = layout.Parts().Select(part => Render(layout.Headings, part.Columns, part.Rows));
        IEnumerable<string> notes = layout.Remarks().Prepend(string.Join(' ', layout.Notes("Bold:", "Underlined:")));
        return $"{parts}{notes.Select(Page.Note)}";
    }

    private static Html Render(string[] headings, TableLayout.Column[] columns, TableLayout.Row[] rows)
    {
        Html Row(TableLayout.Row row)
        {
            IEnumerable<Html> cells = columns.SelectMany(column => headings.Select((_, i) => Print(column.At(row, i))));
            return $"<tr><th>{row.Model}</th><td>{row.Invariants}</td>{cells}</tr>";
        }

        Html Group(IGrouping<string, TableLayout.Row> group)
        {
            Html title = $"""<tr><th colspan="{2 + headings.Length * columns.Length}">{group.Key}</th></tr>""";
            return $"{Html.If(group.Key.Length > 0, title)}{group.Select(Row)}";
        }

        var titles = columns.Select(Html (column) => $"""<th colspan="{headings.Length}">{column.Title}</th>""");
        var measures = columns.SelectMany(_ => headings.Select(Html (heading) => $"<th>{heading}</th>"));
        return $"""
            <div class="wide"><table class="results">
            <thead>
            <tr><th colspan="2"></th>{titles}</tr>
            <tr><th>Model</th><th>K</th>{measures}</tr>
            </thead>
            <tbody>{rows.GroupBy(row => row.Group).Select(Group)}</tbody>
            </table></div>
            {Html.If(rows.Length > RowsInView, Page.Note($"The table scrolls, and has {rows.Length:N0} rows."))}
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
        string deviation = entry.Deviation is null ? "" : "± " + entry.Deviation;
        return $"<td>{median} <small>{deviation} {entry.Interval} {entry.Counts("†")}</small></td>";
    }
}
