using Finde.Core.Sweeps;

namespace Finde.Reports.Tables;

/// <param name="Intervals">Whether a printed table shows each cell's 95% interval.</param>
/// <param name="Width">The terminal's columns, for text.</param>
/// <param name="Styled">Whether text may use ANSI bold and underline.</param>
internal sealed record TableOptions(
    bool CompareWithPaper = false,
    int Width = 80,
    bool Styled = false,
    bool Intervals = false
);

internal sealed record TableFormat(string Name, Func<SweepTable, TableOptions, string> Render)
{
    public static IReadOnlyList<TableFormat> All { get; } =
    [
        new("text", TextTable.Render),
        new("json", JsonTable.Render),
        new("markdown", MarkdownTable.Render),
        new("latex", LatexTable.Render),
        new("csv", CsvTable.Render),
    ];

    public static TableFormat Named(string name) => All.First(format => format.Name == name);
}
