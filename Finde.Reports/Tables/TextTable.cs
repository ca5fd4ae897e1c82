using Finde.Core.Serialization;
using Finde.Core.Sweeps;
using Finde.Core.Text;

namespace Finde.Reports.Tables;

/// <summary>
/// For a terminal. Columns that do not fit side by side go into further tables below. The marks survive without styles.
/// </summary>
internal static class TextTable
{
    private const int Gap = 2;

    public static string Render(SweepTable table, TableOptions options)
    {
        var layout = new TableLayout(table, options);
        int stubWidth = layout.Rows.Max(row => Stub(row.Model, row.Invariants).Length);
        List<string> lines = [$"{table.Sweep}: {table.State.Word()}"];
        foreach (List<Subcolumn> page in Pages(layout, options.Width - stubWidth))
        {
            lines.AddRange(["", .. PageLines(layout, page, stubWidth, options)]);
        }

        IEnumerable<string> notes = layout.Notes("*", "+").Concat(layout.Remarks());
        return string.Join('\n', [.. lines, "", .. notes.SelectMany(note => note.Wrap(options.Width)), ""]);
    }

    private static List<string> PageLines(TableLayout layout, List<Subcolumn> page, int stubWidth, TableOptions options)
    {
        string Line(string stub, IEnumerable<string> cells) =>
            string.Join(new string(' ', Gap), cells.Prepend(stub.PadRight(stubWidth))).TrimEnd();

        var titles = page.GroupBy(part => part.Column).Select(parts => parts.Key.Title.PadRight(Width(parts) - Gap));
        var headings = page.Select(part => layout.Headings[part.Heading].PadRight(part.Width));
        List<string> lines = [Line("", titles), Line(Stub("Model", "K"), headings)];
        var rows = layout.Rows.Where(row => page.Any(part => part.Column.Entries.ContainsKey(row)));
        foreach (var group in rows.GroupBy(row => row.Group))
        {
            lines.Add(new string('─', stubWidth + Width(page)));
            lines.AddRange(group.Key.Wrap(options.Width));
            foreach (TableLayout.Row row in group)
            {
                lines.Add(Line(Stub(row.Model, row.Invariants), page.Select(part => part.Print(row, options.Styled))));
            }
        }

        return lines;
    }

    private static int Width(IEnumerable<Subcolumn> parts) => parts.Sum(part => Gap + part.Width);

    private static string Stub(string model, string k) => $"{model, -8} {k}".PadRight(10);

    /// <summary>Keeps a column's entries together if they fit, or else each half of them.</summary>
    private static List<List<Subcolumn>> Pages(TableLayout layout, int room)
    {
        List<List<Subcolumn>> pages = [];
        foreach (TableLayout.Column column in layout.Columns)
        {
            Subcolumn[] subcolumns = [.. layout.Headings.Select((heading, i) => new Subcolumn(column, i, heading))];
            foreach (
                Subcolumn[] part in Width(subcolumns) <= room
                    ? [subcolumns]
                    : new[] { subcolumns[..(subcolumns.Length / 2)], subcolumns[(subcolumns.Length / 2)..] }
            )
            {
                part[^1].Width += Math.Max(0, Gap + column.Title.Length - Width(part));
                if (pages.Count == 0 || Width(pages[^1]) + Width(part) > room)
                {
                    pages.Add([]);
                }

                pages[^1].AddRange(part);
            }
        }

        return pages;
    }

    /// <summary>One heading's entries in one column, aligned on their medians.</summary>
    private sealed class Subcolumn
    {
        private readonly int _medianWidth;

        public Subcolumn(TableLayout.Column column, int heading, string title)
        {
            Column = column;
            Heading = heading;
            TableEntry[] entries = [.. column.Entries.Values.Select(row => row[heading]).OfType<TableEntry>()];
            _medianWidth = entries.Max(entry => (int?)Median(entry).Length) ?? 0;
            Width = Math.Max(title.Length, _medianWidth + (entries.Max(entry => (int?)Tail(entry).Length) ?? 0));
        }

        public TableLayout.Column Column { get; }

        public int Heading { get; }

        public int Width { get; set; }

        public string Print(TableLayout.Row row, bool styled)
        {
            if (Column.At(row, Heading) is not { } entry)
            {
                return new string(' ', Width);
            }

            string median = Median(entry);
            string style = (entry.Best ? "\e[1m" : "") + (entry.BeatsBase ? "\e[4m" : "");
            return new string(' ', _medianWidth - median.Length)
                + (styled && style.Length > 0 ? $"{style}{median}\e[0m" : median)
                + Tail(entry).PadRight(Width - _medianWidth);
        }

        private static string Median(TableEntry entry) => entry.Median ?? "–";

        private static string Tail(TableEntry entry)
        {
            string deviation = entry.Deviation is null ? "" : " ±" + entry.Deviation;
            string interval = entry.Interval is null ? "" : " " + entry.Interval;
            string marks = (entry.Best ? "*" : "") + (entry.BeatsBase ? "+" : "");
            return $"{deviation}{interval} {marks}{entry.Counts("†")}".TrimEnd();
        }
    }
}
