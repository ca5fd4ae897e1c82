using Finde.Core.Sweeps;

namespace Finde.Reports.Tables;

/// <summary>GitHub's dialect, where &lt;ins&gt; is the underline.</summary>
internal static class MarkdownTable
{
    public static string Render(SweepTable table, TableOptions options)
    {
        var layout = new TableLayout(table, options.CompareWithPaper);
        string Line(string group, string model, string k, Func<TableLayout.Column, int, string> cell)
        {
            IEnumerable<string> cells = layout.Columns.SelectMany(column =>
                layout.Headings.Select((_, i) => cell(column, i))
            );
            return $"| {string.Join(" | ", cells.Prepend(k).Prepend(model).Prepend(group).Skip(layout.HasGroups ? 0 : 1))} "
                + "|";
        }

        return string.Join(
            '\n',
            (string[])
                [
                    Line("Settings", "Model", "K", (column, i) =>
                        i == 0 ? $"{Escape(column.Title)}: {layout.Headings[i]}" : layout.Headings[i]
                    ),
                    Line("---", "---", "--:", (_, _) => "--:"),
                    .. layout.Rows.Select(row =>
                        Line(Escape(row.Group), row.Model, row.Invariants, (column, i) => Print(column.At(row, i)))
                    ),
                    "",
                    .. layout.Notes("**Bold**:", "<ins>Underlined</ins>:"),
                    .. layout.Remarks().Select(Escape),
                    "",
                ]
        );
    }

    private static string Escape(string text) =>
        string.Concat(text.Select(c => @"\`*_[]<>|&~$!".Contains(c) ? $@"\{c}" : c.ToString()));

    private static string Print(TableEntry? entry)
    {
        if (entry is null)
        {
            return "";
        }

        string median = entry.Median?.Replace(">", "&gt;", StringComparison.Ordinal) ?? "–";
        median = entry.Best ? $"**{median}**" : median;
        median = entry.BeatsBase ? $"<ins>{median}</ins>" : median;
        return $"{median}{(entry.Deviation is null ? "" : " ± " + entry.Deviation)} {entry.Counts("†")}".TrimEnd();
    }
}
