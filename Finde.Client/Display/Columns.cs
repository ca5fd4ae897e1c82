namespace Finde.Client.Display;

internal static class Columns
{
    /// <summary>Rows as plain lines, each column as wide as its widest cell.</summary>
    public static IEnumerable<string> Align(IEnumerable<string[]> rows, string indent = "")
    {
        string[][] all = [.. rows];
        int[] widths = [.. Enumerable.Range(0, all.FirstOrDefault()?.Length ?? 0).Select(column => all.Max(row => row[column].Length))];
        return all.Select(row => (indent + string.Join("  ", row.Zip(widths, (cell, width) => cell.PadRight(width)))).TrimEnd());
    }
}
