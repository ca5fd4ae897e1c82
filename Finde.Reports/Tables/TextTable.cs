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
        var layout = new TableLayout(table, options.CompareWithPaper);
        int stub = layout.Rows.Max(row => Stub(row.Model, row.Invariants).Length);
        List<string> lines = [$"{table.Sweep}: {table.State.Word()}"];
        foreach (List<Subcolumn> page in Pages(layout, options.Width - stub))
        {
            string Line(string start, Func<Subcolumn, string> text) =>
                (
                    start.PadRight(stub) + string.Concat(page.Select(strip => new string(' ', Gap) + text(strip)))
                ).TrimEnd();

            int width = stub + page.Sum(strip => Gap + strip.Width);
            lines.Add("");
            lines.Add(
                new string(' ', stub)
                    + string.Concat(
                            page.GroupBy(strip => strip.Column)
                                .Select(strips =>
                                    (new string(' ', Gap) + strips.Key.Title).PadRight(
                                        strips.Sum(strip => Gap + strip.Width)
                                    )
                                )
                        )
                        .TrimEnd()
            );
            lines.Add(Line(Stub("Model", "K"), strip => layout.Headings[strip.Heading].PadRight(strip.Width)));
            foreach (
                var group in layout
                    .Rows.Where(row => page.Any(strip => strip.Column.Entries.ContainsKey(row)))
                    .GroupBy(row => row.Group)
            )
            {
                lines.Add(new string('─', width));
                lines.AddRange(group.Key.Wrap(options.Width));
                lines.AddRange(
                    group.Select(row =>
                        Line(Stub(row.Model, row.Invariants), strip => strip.Print(row, options.Styled))
                    )
                );
            }
        }

        lines.Add("");
        lines.AddRange(layout.Notes("*", "+").Concat(layout.Remarks()).SelectMany(note => note.Wrap(options.Width)));
        return string.Join('\n', lines) + "\n";
    }

    private static string Stub(string model, string k) => $"{model, -8} {k}".PadRight(10);

    /// <summary>Keeps a column's entries together if they fit, or else each half of them.</summary>
    private static List<List<Subcolumn>> Pages(TableLayout layout, int room)
    {
        static int Width(IEnumerable<Subcolumn> strips) => strips.Sum(strip => Gap + strip.Width);

        List<List<Subcolumn>> pages = [];
        foreach (TableLayout.Column column in layout.Columns)
        {
            Subcolumn[] strips = [.. layout.Headings.Select((heading, i) => new Subcolumn(column, i, heading))];
            foreach (
                Subcolumn[] part in Width(strips) <= room
                    ? [strips]
                    : new[] { strips[..(strips.Length / 2)], strips[(strips.Length / 2)..] }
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

        private static string Tail(TableEntry entry) =>
            (
                $"{(entry.Deviation is null ? "" : " ±" + entry.Deviation)} "
                + $"{(entry.Best ? "*" : "")}{(entry.BeatsBase ? "+" : "")}{entry.Counts("†")}"
            ).TrimEnd();
    }
}
