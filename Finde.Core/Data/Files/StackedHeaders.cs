using System.Text.RegularExpressions;

namespace Finde.Core.Data.Files;

/// <summary>Headers of several rows, other than a row of names over a row of short units.</summary>
internal static partial class StackedHeaders
{
    /// <summary>
    /// An oscilloscope's: names over spelled-out units, perhaps with settings to their right, such as Increment over
    /// its value. Null for any other.
    /// </summary>
    public static string[]? OfScope(string[] above, string[] below, RawTable table, Dialect dialect)
    {
        int width = table.Columns.Count;
        if (width < 2 || above.Length < width || below.Length < width || !below[..width].All(SpelledUnit().IsMatch))
        {
            return null;
        }

        table.StatedStep = StatedStep.Find(above.Zip(below, (key, value) => $"{key} {value}").Skip(width), dialect)
            ?? table.StatedStep;
        return above[..width];
    }

    /// <summary>
    /// Where names repeat, as x and y do under each of a tracker's body parts, the rows above are put before them until
    /// they do not. An empty cell continues the one to its left, as a merged cell does.
    /// </summary>
    /// <param name="above">Upwards.</param>
    public static string[] Qualify(string[] names, IEnumerable<string[]> above, Dialect dialect)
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

    private static bool HasRepeats(string[] names) =>
        names.Where(name => name.Length > 0).CountBy(name => name).Any(name => name.Value > 1);

    [GeneratedRegex("^(sequence|second|volt|ampere|amp|watt|hertz)s?$", RegexOptions.IgnoreCase)]
    private static partial Regex SpelledUnit();
}
