using Finde.Core.Text;

namespace Finde.Client.Display;

internal static class Columns
{
    private const string Gap = "  ";
    private const string Hanging = "    ";

    /// <summary>Rows as plain lines, each column as wide as its widest cell.</summary>
    public static IEnumerable<string> Align(IEnumerable<string[]> rows, string indent = "")
    {
        string[][] all = [.. rows];
        int[] widths = Widths(all);
        return all.Select(row =>
            (indent + string.Join(Gap, row.Zip(widths, (cell, width) => cell.PadRight(width)))).TrimEnd()
        );
    }

    /// <summary>
    /// A table under its headings. Columns that the terminal has no room for go below their row, each with its heading.
    /// </summary>
    public static IEnumerable<string> Fit(string[] headings, IEnumerable<string[]> rows, int room)
    {
        string[][] all = [headings, .. rows];
        int[] widths = Widths(all);
        int kept = Math.Max(
            1,
            Enumerable.Range(1, widths.Length).Count(count => widths[..count].Sum() + Gap.Length * (count - 1) <= room)
        );

        IEnumerable<string> Below(string[] row)
        {
            var cells = headings.Zip(row).Skip(kept).Where(cell => cell.Second.Length > 0);
            string text = string.Join(", ", cells.Select(cell => $"{cell.First} {cell.Second}"));
            return text.Wrap(room - Hanging.Length).Select(line => Hanging + line);
        }

        return Align(all.Select(row => row[..kept]))
            .SelectMany((line, i) => i == 0 ? [line] : Below(all[i]).Prepend(line));
    }

    private static int[] Widths(string[][] rows) =>
        [
            .. Enumerable
                .Range(0, rows.FirstOrDefault()?.Length ?? 0)
                .Select(column => rows.Max(row => row[column].Length)),
        ];
}
