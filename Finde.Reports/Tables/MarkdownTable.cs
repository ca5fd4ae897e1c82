using Finde.Core.Sweeps;

namespace Finde.Reports.Tables;

/// <summary>GitHub's dialect, where &lt;ins&gt; is the underline.</summary>
internal static class MarkdownTable
{
    public static string Render(SweepTable table, TableOptions options)
    {
        var layout = new TableLayout(table, options);

        string Line(string group, string model, string k, Func<TableLayout.Column, int, string> cell)
        {
            string[] stub = layout.HasGroups ? [group, model, k] : [model, k];
            IEnumerable<string> cells = layout.Columns.SelectMany(column =>
                layout.Headings.Select((_, i) => cell(column, i))
            );
            return $"| {string.Join(" | ", stub.Concat(cells))} |";
        }

        string Heading(TableLayout.Column column, int i) =>
            i == 0 ? $"{Escape(column.Title)}: {layout.Headings[i]}" : layout.Headings[i];

        string Row(TableLayout.Row row) =>
            Line(Escape(row.Group), row.Model, row.Invariants, (column, i) => Print(column.At(row, i)));

        string[] head = [Line("Settings", "Model", "K", Heading), Line("---", "---", "--:", (_, _) => "--:")];
        string[] notes = [.. layout.Notes("**Bold**:", "<ins>Underlined</ins>:"), .. layout.Remarks().Select(Escape)];
        return string.Join('\n', [.. head, .. layout.Rows.Select(Row), "", .. notes, ""]);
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
        string?[] parts =
        [
            median,
            entry.Deviation is null ? null : "± " + entry.Deviation,
            entry.Interval,
            entry.Counts("†"),
        ];
        return string.Join(' ', parts.OfType<string>()).TrimEnd();
    }
}
