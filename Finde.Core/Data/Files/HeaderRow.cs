using System.Text.RegularExpressions;
using Finde.Core.Data.Files.Repairs;
using Finde.Core.Text;

namespace Finde.Core.Data.Files;

/// <summary>Finds the columns' names among the lines above the rows.</summary>
internal static partial class HeaderRow
{
    /// <summary>How far above the rows a header is looked for.</summary>
    private const int MaxLines = 30;

    /// <summary>
    /// Whether the fields could be names or metadata, which begin with a letter, rather than a row with a slip in it.
    /// </summary>
    public static bool CouldBeNames(string[] fields, Dialect dialect) =>
        fields.Length > 0
        && !dialect.TryNumber(fields[0], out _)
        && fields[0].FirstOrDefault() is var first
        && !char.IsAsciiDigit(first)
        && first != '-';

    /// <summary>A name without its unit, in lower case: "Time (s)" is "time".</summary>
    public static string Normalize(string name) => ColumnNames.WithoutUnit(name).ToLowerInvariant();

    public static void Apply(List<string> preamble, Dialect dialect, RawTable table, VectorFields? vectors)
    {
        table.StatedStep = StatedStep.Find(preamble, dialect);
        if (GraceLegends.Apply(preamble, table))
        {
            return;
        }

        string[] Fields(string line) => vectors?.Spread(Names(line, dialect)) ?? Names(line, dialect);
        IEnumerable<string> upwards = Enumerable
            .Reverse(preamble)
            .Where(line => line.Any(char.IsLetter))
            .Take(MaxLines);
        Line[] lines = [.. upwards.Select(line => new Line(Fields(line), Dialect.IsComment(line), line is ['"', ..]))];
        if (lines.Length == 0)
        {
            return;
        }

        int width = table.Columns.Count;
        if (StackedHeaders.OfLevels([.. lines.Select(line => line.Names)], width) is { } levelled)
        {
            Name(table, levelled);
            return;
        }

        // Comments may stand between the header and the rows, and a row of units often does.
        int plain = Array.FindIndex(lines, line => !line.IsComment);
        int timed = Array.FindIndex(lines, line => line.Names.Length == width && line.Names.Any(TimeColumn.IsName));
        int at = plain >= 0 && lines[plain].Names.Length >= width ? plain : Math.Max(0, timed);
        // A logger has a third row below names and units, which says how each value was sampled.
        bool isProcessing =
            lines[at].Names is ["", ..]
            && lines.ElementAtOrDefault(at + 2)?.Names is [var first, ..] top
            && top.Length == width
            && TimeColumn.IsName(first)
            && top.Distinct().Count() == width;
        at += isProcessing ? 1 : 0;
        Line header = lines[at];
        string[]? above = lines.ElementAtOrDefault(at + 1)?.Names;
        int used = 1;
        if (above is not null && StackedHeaders.OfScope(above, header.Names, table, dialect) is { } channels)
        {
            header = header with { Names = channels };
        }
        else if (
            above is not null
            && CouldName(above, header.Names, width, dialect)
            && AreUnits(header.Names, above, hasTimeName: timed == at)
        )
        {
            header = header with
            {
                Names = [.. above.Select((name, i) => WithUnit(name, header.Names.ElementAtOrDefault(i)))],
            };
            used = 2;
        }

        IEnumerable<string[]> higher = lines.Skip(at + used).Select(line => line.Names);
        header = header with { Names = StackedHeaders.Qualify(header.Names, higher, dialect) };
        int count = header.Names.Length;
        bool mayEndInEmptyColumns = dialect.Delimiter != ' ' && !header.IsComment && width > 1;
        if (count == width || (count > width && mayEndInEmptyColumns))
        {
            Name(table, header.Names);
        }
        else if (count < width && LooksLikeNames(header, dialect))
        {
            table.UnalignedNames = header.Names;
        }
    }

    public static void Name(RawTable table, IEnumerable<string> names, int first = 0)
    {
        foreach ((Column column, string name) in table.Columns.Skip(first).Zip(names))
        {
            column.Name = name.Length > 0 ? name.Printable() : null;
        }
    }

    /// <summary>Whether a line has the width and the words to name the columns of the line below it.</summary>
    private static bool CouldName(string[] above, string[] below, int width, Dialect dialect)
    {
        bool fits = width > 1 && above.Length >= Math.Max(width, below.Length) && above.Length <= width + 1;
        return fits && !above.Any(name => dialect.TryNumber(name, out _));
    }

    private static bool AreUnits(string[] fields, string[] above, bool hasTimeName)
    {
        bool allCouldBe = !hasTimeName && fields.All(field => field.Length == 0 || UnitAlone().IsMatch(field));
        return fields.Any(field => Units().IsMatch(field)) && (above.Any(TimeColumn.IsName) || allCouldBe);
    }

    private static string WithUnit(string name, string? unit) =>
        string.IsNullOrEmpty(unit) ? name : $"{name} ({unit.Trim('(', ')', '[', ']')})";

    /// <summary>
    /// Delimited fields may be any labels. Words among spaces must look like symbols, or a title would pass.
    /// </summary>
    private static bool LooksLikeNames(Line line, Dialect dialect)
    {
        bool isDelimited = (dialect.Delimiter != ' ' || line.IsQuoted) && !line.IsComment;
        Regex name = isDelimited ? Label() : Symbol();
        return (line.Names.Length > 1 || line.IsComment) && line.Names.All(field => name.IsMatch(field));
    }

    private static string[] Names(string line, Dialect dialect)
    {
        line = line.TrimStart('#', '%', '/', ' ');
        if (dialect.Delimiter != ' ')
        {
            return dialect.Split(line);
        }

        // Among spaces, a unit in brackets belongs to the name before it, and a header may have commas though the rows
        // do not.
        List<string> names = [];
        string[] words = dialect.Split(line);
        foreach (string word in (words is [var one] ? one.Split(',') : words).Select(word => word.TrimEnd(',')))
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

    /// <summary>In brackets, or short and made as units are.</summary>
    [GeneratedRegex(
        @"^(\(.*\)|\[.*\]|-|1|[a-zA-Zµμ°Ω%]{1,3}([/*·.^][-a-zA-Z0-9²³^]{1,4})*[²³]?|seconds|degrees|radians|meters|metres|pixels)$"
    )]
    private static partial Regex UnitAlone();

    /// <summary>What is surely a unit, and no name.</summary>
    [GeneratedRegex(@"^(\(.*\)|\[.*\]|.+/.+|[°%]|°[CF]|[mµμun]?s|secs?|seconds|min|[mckµμ]?m|rad|deg|px)$")]
    private static partial Regex Units();

    /// <summary>A name as a formula would have it, rather than a word of prose.</summary>
    [GeneratedRegex(@"^(\p{L}{1,2}|\p{L}[^\W\d_]*[\d_]\w*|time|theta|omega|phi|psi)( ?[(\[].*[)\]])?$")]
    private static partial Regex Symbol();

    [GeneratedRegex(@"^\p{L}[^:=]{0,30}$")]
    private static partial Regex Label();

    private sealed record Line(string[] Names, bool IsComment, bool IsQuoted);
}
