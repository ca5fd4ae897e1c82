using System.Globalization;
using System.Text.RegularExpressions;

namespace Finde.Core.Data.Files;

/// <summary>Names that the lines above the rows list one by one, where other files have a row of them.</summary>
internal static partial class ColumnLists
{
    /// <summary>The quoted names after Tecplot's VARIABLES, on any number of lines. Null unless they fit.</summary>
    public static string[]? Declared(IEnumerable<string> preamble, int width)
    {
        CaptureCollection names = Declaration().Match(string.Join('\n', preamble)).Groups["name"].Captures;
        return names.Count == width ? [.. names.Select(name => name.Value)] : null;
    }

    /// <summary>As in "# Column 2: position" or "# 1:step 2:time". Null unless every column has its entry.</summary>
    public static string[]? Numbered(IReadOnlyList<string> preamble, int width)
    {
        Match[] entries = [.. preamble.SelectMany(Entries).TakeLast(width)];
        int[] numbers = [.. entries.Select(entry => int.Parse(entry.Groups["n"].Value, CultureInfo.InvariantCulture))];
        string[] names = [.. entries.Select(entry => entry.Groups["name"].Value.TrimEnd(',', ';', ' '))];
        bool isWhole = numbers is [0 or 1, ..] && numbers.SequenceEqual(Enumerable.Range(numbers[0], width));

        // Notes are numbered too.
        bool isOfColumns = names.Any(TimeColumn.IsName) || preamble.Any(MentionOfColumns().IsMatch);
        return isWhole && isOfColumns ? names : null;
    }

    public static bool HasEntries(string line) => Entries(line).Count > 0;

    private static MatchCollection Entries(string line) =>
        EntryAmongOthers().Matches(line) is { Count: > 1 } several ? several : LoneEntry().Matches(line);

    [GeneratedRegex("""^[# ]*VARIABLES *=(?>[\s,]*"(?<name>[^"\n]*)")+""", RegexOptions.Multiline)]
    private static partial Regex Declaration();

    [GeneratedRegex(@"(?<![\w.])[(\[]?(?<n>[0-9]{1,4})[)\]]?[:=)] ?(?<name>[0-9-]*\p{L}\S*( [(\[][^0-9\s]\S*)?)")]
    private static partial Regex EntryAmongOthers();

    /// <summary>After a wider gap comes the name's description.</summary>
    [GeneratedRegex(
        @"^[#%/!\s]*((?i:col(umn)?)\.? *#?)?[(\[]?(?<n>[0-9]{1,4})[)\]]?[-:=.\s]+(?<name>\p{L}\S*( \S+){0,5})(\s\s|\t|\s?$)"
    )]
    private static partial Regex LoneEntry();

    [GeneratedRegex(@"\bcol(umn)?s?\b", RegexOptions.IgnoreCase)]
    private static partial Regex MentionOfColumns();
}
