using System.Text.RegularExpressions;

namespace Finde.Core.Data.Files;

/// <summary>Splits a line that may be a header into names.</summary>
internal static partial class HeaderWords
{
    /// <summary>A name as a formula would have it, rather than a word of prose.</summary>
    public static bool IsSymbol(string word) => Symbol().IsMatch(word);

    public static string[] Names(string line, Dialect dialect, int width)
    {
        string text = Opening().Replace(line, "");
        text = text.TrimEnd() is ['(', '"', .., '"', ')'] list ? list[1..^1] : text;
        string[] fields = dialect.Split(text);

        // Whoever typed a header may not have used the rows' separator. A title does not look like symbols.
        string[] words = Words(text);
        words = words.Length > width ? Phrases(text, width) ?? words : words;
        bool isTyped = width > 1 && fields.Length == 1 && (words.All(IsSymbol) || words.Any(TimeColumn.IsName));
        string[] names = dialect.Delimiter == ' ' || (isTyped && words.Length <= width) ? words : fields;

        // A name that is a number is the coordinate of a field's point.
        return Array.ConvertAll(names, name =>
            dialect.DecimalComma && dialect.IsNumber(name) ? name.Replace(',', '.') : name
        );
    }

    /// <summary>
    /// Names of several words, with marks or wider gaps between them. Null unless they fit, and one is the time.
    /// </summary>
    private static string[]? Phrases(string line, int width)
    {
        IEnumerable<string[]> splits = "|;,".Select(mark => line.Split(mark, StringSplitOptions.TrimEntries));
        return splits
            .Append(WideGap().Split(line.Trim()))
            .FirstOrDefault(phrases => phrases.Length == width && phrases.Any(TimeColumn.IsName));
    }

    /// <summary>Names among spaces or commas. A unit in brackets belongs to the name before it.</summary>
    private static string[] Words(string line)
    {
        List<string> names = [];
        string[] words = Dialect.Spaces.Split(line) is [_, _, ..] spaced ? spaced : Dialect.Csv.Split(line);
        foreach (string word in words.Select(word => word.TrimEnd(',')))
        {
            if (word is ['(' or '[', ..] && names is [.., not ['(' or '[', ..]])
            {
                names[^1] += " " + word;
            }
            else
            {
                names.Add(word);
            }
        }

        return [.. names];
    }

    /// <summary>
    /// Comment marks, and words that announce the names, as PLUMED's FIELDS and Tecplot's VARIABLES = do.
    /// </summary>
    [GeneratedRegex(@"^[#%/! ]*(FIELDS |(?i:columns|fields|variables|names) *[:=])? *")]
    private static partial Regex Opening();

    [GeneratedRegex(@"^(\p{L}{1,2}|\p{L}[^\W\d_]*[\p{N}_][\w\p{N}]*|time|theta|omega|phi|psi)( ?[(\[].*[)\]])?$")]
    private static partial Regex Symbol();

    [GeneratedRegex(@"\s{2,}|\t")]
    private static partial Regex WideGap();
}
