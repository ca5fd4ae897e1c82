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
        var layout = new TableLayout(table, options.CompareWithPaper);
        return string.Join(
            '\n',
            [
                @"% Needs \usepackage{booktabs}.",
                @"\begin{table}",
                layout.Headings.Length * layout.Columns.Length > 4
                    ? @"\centering\scriptsize\setlength{\tabcolsep}{2pt}"
                    : @"\centering\small",
                $@"\caption{{{Escape(table.Name)}. {Escape(string.Join(' ', layout.Notes("Bold:", "Underlined:").Concat(layout.Remarks())))}}}",
                // The box lets a wide table reach into both margins alike.
                .. layout
                    .Parts()
                    .Select(part =>
                        $"\\par\\medskip\\makebox[\\linewidth]{{%\n{Tabular(layout.Headings, part.Columns, part.Rows)}}}"
                    ),
                @"\end{table}",
                "",
            ]
        );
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

        List<string> lines =
        [
            $@"\begin{{tabular}}{{lc{new string('r', entries)}}}",
            @"\toprule",
            " & "
                + string.Concat(
                    columns.Select(column => Invariant($@" & \multicolumn{{{span}}}{{c}}{{{Escape(column.Title)}}}"))
                )
                + @" \\",
            string.Concat(
                columns.Select((_, i) => Invariant($@"\cmidrule(lr){{{3 + i * span}-{2 + (i + 1) * span}}}"))
            ),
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
        return median
            + (entry.Deviation is null ? "" : $@"\,{{\scriptsize$\pm${entry.Deviation}}}")
            + (counts.Length > 0 ? $"$^{{{counts}}}$" : "");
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
