using System.Text.RegularExpressions;

namespace Finde.Core.Data.Files;

/// <summary>Headers of several rows.</summary>
internal static partial class StackedHeaders
{
    /// <summary>The names, and how many rows up they stand.</summary>
    /// <param name="rows">Upwards, from the header's last.</param>
    public static (string[] Names, int Row) Join(string[][] rows, int width, Dialect dialect)
    {
        // A logger has a third row below names and units, which says how each value was sampled.
        bool hasSampling = rows is [["", ..], _, [var first, ..], ..] && TimeColumn.IsName(first);
        int at = hasSampling && rows[2].Length == width && rows[2].Distinct().Count() == width ? 1 : 0;
        string[] names = rows[at];
        string[] above = rows.ElementAtOrDefault(at + 1) ?? [];

        // An oscilloscope spells its units out, and may have settings to their right.
        if (width > 1 && Math.Min(above.Length, names.Length) >= width && names[..width].All(SpelledUnit().IsMatch))
        {
            (names, at) = (above[..width], at + 1);
        }
        else if (AreUnits(names, above, width, dialect))
        {
            string[] units = names;
            (names, at) = ([.. above.Select((name, i) => WithUnit(name, units.ElementAtOrDefault(i)))], at + 1);
        }

        return (Qualify(names, rows.Skip(at + 1), dialect), at + 1);
    }

    /// <summary>
    /// Where names repeat, as x and y do under each of a tracker's body parts, the rows above are put before them until
    /// they do not. An empty cell continues the one to its left, as a merged cell does.
    /// </summary>
    /// <param name="above">Upwards.</param>
    private static string[] Qualify(string[] names, IEnumerable<string[]> above, Dialect dialect)
    {
        string[] qualified = names;
        foreach (string[] row in above.TakeWhile(row => row.Length > 1 && row.Length <= names.Length))
        {
            bool isAligned = row.Length == names.Length || dialect.Delimiter != ' ';
            bool isSetting =
                row[0] is [.., '=' or ':']
                || row.Any(cell => dialect.TryNumber(cell, out double value) && !double.IsInteger(value));
            if (!HasRepeats(qualified) || !isAligned || isSetting)
            {
                break;
            }

            string[] groups = [.. names.Select((_, i) => row.Take(i + 1).LastOrDefault(cell => cell.Length > 0) ?? "")];
            string[] joined = [.. qualified.Zip(groups, (name, group) => $"{group} {name}".Trim())];
            if (joined.Distinct().Count() > qualified.Distinct().Count())
            {
                // A first column that needs no qualifying is the index, above which each row is titled.
                joined[0] = names.Count(name => name == names[0]) == 1 && groups[0] != groups[1] ? names[0] : joined[0];
                qualified = joined;
            }
        }

        return HasRepeats(qualified) ? names : qualified;
    }

    /// <summary>
    /// As pandas writes columns with several levels: a row for each, which begins with the level's name, and then a row
    /// with only the index's name. Null for any other.
    /// </summary>
    /// <param name="lines">Upwards.</param>
    public static string[]? OfLevels(string[][] lines, int width)
    {
        string[][] levels = [.. lines.Skip(1).TakeWhile(row => row.Length == width && HasRepeats(row[1..])).Reverse()];
        if (levels.Length < 2 || lines[0].Length == 0 || lines[0].Skip(1).Any(cell => cell.Length > 0))
        {
            return null;
        }

        static string Part(string[] level, int column) =>
            level[column].All(char.IsAsciiDigit) ? $"{level[0]} {level[column]}".Trim() : level[column];

        string Name(int column) => string.Join(' ', levels.Select(level => Part(level, column)));

        return [lines[0][0], .. Enumerable.Range(1, width - 1).Select(Name)];
    }

    /// <summary>Whether the fields are units, under a row with the width and the words to name the columns.</summary>
    private static bool AreUnits(string[] fields, string[] above, int width, Dialect dialect)
    {
        bool fits = width > 1 && above.Length >= Math.Max(width, fields.Length) && above.Length <= width + 1;
        bool hasTimeName = fields.Length == width && fields.Any(TimeColumn.IsName);
        bool allCouldBe = !hasTimeName && fields.All(field => field.Length == 0 || UnitAlone().IsMatch(field));
        bool areNamed = fits && !above.Any(dialect.IsNumber);
        return areNamed && fields.Any(Unit().IsMatch) && (above.Any(TimeColumn.IsName) || allCouldBe);
    }

    private static string WithUnit(string name, string? unit) =>
        string.IsNullOrEmpty(unit) ? name : $"{name} ({unit.Trim('(', ')', '[', ']')})";

    private static bool HasRepeats(string[] names) =>
        names.Where(name => name.Length > 0).CountBy(name => name).Any(name => name.Value > 1);

    [GeneratedRegex("^(sequence|second|volt|ampere|amp|watt|hertz)s?$", RegexOptions.IgnoreCase)]
    private static partial Regex SpelledUnit();

    /// <summary>In brackets, or short and made as units are.</summary>
    [GeneratedRegex(
        @"^(\(.*\)|\[.*\]|-|1|[a-zA-Zµμ°Ω%]{1,3}([/*·.^][-a-zA-Z0-9²³^]{1,4})*[²³]?|seconds|degrees|radians|meters|metres|pixels)$"
    )]
    private static partial Regex UnitAlone();

    /// <summary>What is surely a unit, and no name.</summary>
    [GeneratedRegex(@"^(\(.*\)|\[.*\]|.+/.+|[°%]|°[CF]|[mµμun]?s|secs?|seconds|min|[mckµμ]?m|rad|deg|px)$")]
    private static partial Regex Unit();
}
