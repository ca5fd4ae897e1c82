namespace Finde.Core.Data.Files.Repairs;

/// <summary>
/// Joins a cell that has line breaks inside its quotes. Empty lines take the place of those joined, so the numbers
/// stay.
/// </summary>
internal static class QuotedBreaks
{
    /// <summary>A quote that stays open for longer is a stray one, and must not swallow the rows.</summary>
    private const int MaxLines = 20;

    private const string Delimiters = ",;\t|";

    public static IEnumerable<string> Join(IEnumerable<string> lines)
    {
        List<string> held = [];
        string open = "";
        foreach (string line in lines)
        {
            if (held.Count > 0 && held.Count < MaxLines && Continues(line) is { } closes)
            {
                held.Add(line);
                open = $"{open} {line}";
                if (closes && !OpensCell(open))
                {
                    yield return open;
                    foreach (string _ in held.Skip(1))
                    {
                        yield return "";
                    }

                    held.Clear();
                }

                continue;
            }

            foreach (string unjoined in held)
            {
                yield return unjoined;
            }

            held.Clear();
            if (OpensCell(line))
            {
                held.Add(open = line);
            }
            else
            {
                yield return line;
            }
        }

        foreach (string unjoined in held)
        {
            yield return unjoined;
        }
    }

    /// <summary>Whether the line ends inside a cell that began with a quote.</summary>
    private static bool OpensCell(string line)
    {
        if (line.AsSpan().Count('"') % 2 == 0 || Dialect.IsComment(line))
        {
            return false;
        }

        string plain = line.Replace("\"\"", "", StringComparison.Ordinal);
        return plain[..plain.LastIndexOf('"')].TrimEnd(' ') is var before
            && (before.Length == 0 || Delimiters.Contains(before[^1]));
    }

    /// <summary>
    /// True if the line closes the cell, false if the cell goes on through it, and null if it is no part of one.
    /// </summary>
    private static bool? Continues(string line)
    {
        string plain = line.Replace("\"\"", "", StringComparison.Ordinal);
        int quote = plain.IndexOf('"');
        if (quote < 0)
        {
            return false;
        }

        return quote + 1 == plain.Length || Delimiters.Contains(plain[quote + 1]) ? true : null;
    }
}
