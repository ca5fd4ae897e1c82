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
        // The lines of a cell that is still open. They are given up once it closes, or proves to be no cell.
        List<string> held = [];
        foreach (string line in lines)
        {
            bool goesOn = held.Count is > 0 and < MaxLines && Continues(line);
            while (held.Count > 0 && !goesOn)
            {
                yield return held[0];
                held.RemoveAt(0);
            }

            held.Add(line);
            string joined = held is [var only] ? only : string.Join(' ', held);
            if (!OpensCell(joined))
            {
                for (int at = 0; at < held.Count; at++)
                {
                    yield return at == 0 ? joined : "";
                }

                held.Clear();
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

    /// <summary>Whether an open cell goes on through the line, or ends in it as a cell does.</summary>
    private static bool Continues(string line) =>
        line.Replace("\"\"", "", StringComparison.Ordinal).Split('"', 2) is not [_, [var next, ..]]
        || Delimiters.Contains(next);
}
