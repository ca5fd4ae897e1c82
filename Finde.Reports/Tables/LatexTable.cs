using Finde.Core.Sweeps;
using static System.FormattableString;

namespace Finde.Reports.Tables;

/// <summary>A table environment that needs the booktabs package alone.</summary>
internal static class LatexTable
{
    private static readonly string[] GreekLetters =
        @"\alpha \beta \gamma \delta \epsilon \zeta \eta \theta \iota \kappa \lambda \mu \nu \xi o \pi \rho \varsigma \sigma \tau \upsilon \phi \chi \psi \omega".Split(
            ' '
        );

    public static string Render(SweepTable table, TableOptions options)
    {
        var layout = new TableLayout(table, options);
        bool isWide = layout.Headings.Length * layout.Columns.Length > 4;
        string size = isWide ? @"\scriptsize\setlength{\tabcolsep}{2pt}" : @"\small";
        string notes = string.Join(' ', layout.Notes("Bold:", "Underlined:").Concat(layout.Remarks()));
        string[] head =
        [
            @"% Needs \usepackage{booktabs}.",
            @"\begin{table}",
            @"\centering" + size,
            $@"\caption{{{Escape(table.Name)}. {Escape(notes)}}}",
        ];

        // The box lets a wide table reach into both margins alike.
        IEnumerable<string> tabulars = layout.Parts().Select(part => Tabular(layout.Headings, part.Columns, part.Rows));
        IEnumerable<string> boxes = tabulars.Select(tabular => $"\\par\\medskip\\makebox[\\linewidth]{{%\n{tabular}}}");
        return string.Join('\n', [.. head, .. boxes, @"\end{table}", ""]);
    }

    private static string Tabular(string[] headings, TableLayout.Column[] columns, TableLayout.Row[] rows)
    {
        int span = headings.Length;
        int entries = span * columns.Length;
        string Line(string model, string k, Func<TableLayout.Column, int, string> cell) =>
            string.Join(
                " & ",
                columns.SelectMany(column => headings.Select((_, i) => cell(column, i))).Prepend(k).Prepend(model)
            ) + @" \\";

        string Title(TableLayout.Column column) =>
            Invariant($@" & \multicolumn{{{span}}}{{c}}{{{Escape(column.Title)}}}");

        string Rule(int column) => Invariant($@"\cmidrule(lr){{{3 + column * span}-{2 + (column + 1) * span}}}");

        List<string> lines =
        [
            $@"\begin{{tabular}}{{lc{new string('r', entries)}}}",
            @"\toprule",
            $@" & {string.Concat(columns.Select(Title))} \\",
            string.Concat(Enumerable.Range(0, columns.Length).Select(Rule)),
            Line("Model", "$K$", (_, i) => headings[i]),
        ];
        TableLayout.Row? previous = null;
        foreach (TableLayout.Row row in rows)
        {
            if (previous?.Variant != row.Variant || previous.Group != row.Group)
            {
                lines.Add(@"\midrule");
            }

            if (previous?.Group != row.Group && row.Group.Length > 0)
            {
                lines.Add(Invariant($@"\multicolumn{{{2 + entries}}}{{l}}{{\emph{{{Escape(row.Group)}}}}} \\"));
            }

            lines.Add(Line(row.Model, row.Invariants, (column, i) => Print(column.At(row, i))));
            previous = row;
        }

        return string.Join('\n', [.. lines, @"\bottomrule", @"\end{tabular}"]);
    }

    private static string Print(TableEntry? entry)
    {
        if (entry is null)
        {
            return "";
        }

        string median = entry.Median is null ? "--" : Escape(entry.Median);
        string counts = entry.Counts(@"\dagger");
        median = entry.Best ? $@"\textbf{{{median}}}" : median;
        median = entry.BeatsBase ? $@"\underline{{{median}}}" : median;
        string deviation = entry.Deviation is null ? "" : $@"\,{{\scriptsize$\pm${entry.Deviation}}}";
        string interval = entry.Interval is null ? "" : $@"\,{{\scriptsize {entry.Interval}}}";
        return median + deviation + interval + (counts.Length > 0 ? $"$^{{{counts}}}$" : "");
    }

    private static string Escape(string text) =>
        string.Concat(
            text.Select(c =>
                c switch
                {
                    '&' or '%' or '$' or '#' or '_' or '{' or '}' => $@"\{c}",
                    '\\' => @"\textbackslash{}",
                    '~' => @"\textasciitilde{}",
                    '^' => @"\textasciicircum{}",
                    '<' => "$<$",
                    '>' => "$>$",
                    '|' => "$|$",
                    '±' => @"$\pm$",
                    '×' => @"$\times$",
                    '†' => @"$\dagger$",
                    'µ' => @"$\mu$",
                    >= 'α' and <= 'ω' => $"${GreekLetters[c - 'α']}$",

                    // pdfLaTeX stops at a character that its default fonts lack.
                    <= '~' or '°' or '²' or '³' or (>= 'À' and <= 'ÿ' and not ('Ð' or 'Þ' or 'ð' or 'þ')) =>
                        c.ToString(),
                    _ => Invariant($"U+{(int)c:X4}"),
                }
            )
        );
}
