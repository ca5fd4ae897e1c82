using System.Text.RegularExpressions;
using Finde.Core.Data.Files.Fields;
using Finde.Core.Data.Files.Repairs;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>Guesses which of the lines above the rows hold the columns' names.</summary>
internal static partial class HeaderRow
{
    /// <summary>How far above the rows a header is looked for.</summary>
    private const int MaxLines = 30;

    /// <summary>
    /// Whether the fields could be names or metadata, which begin with a letter, rather than a row with a slip in it.
    /// Numbers that name columns are in order, and stand under no other header.
    /// </summary>
    public static bool CouldBeNames(string[] fields, string[] above, Dialect dialect, int width)
    {
        double[] numbers = [.. fields.Select(dialect.Number).OfType<double>().Where(number => number != 1)];
        bool isUnderHeader = above.Length == width && above.Distinct().Count(Label().IsMatch) == width;
        bool holdsValues = numbers.Length > 0 && fields.Length == width && (isUnderHeader || !AreInOrder(numbers));
        bool beginsWithWord = fields[0] is not [(>= '0' and <= '9') or '-', ..] && !dialect.IsNumber(fields[0]);
        return beginsWithWord && (!holdsValues || TimeColumn.IsName(fields[0]));
    }

    /// <summary>
    /// Whether what parses as the first row is pandas' header of numbers: 0, 1, 2… over decimals, or any in order after
    /// an index that has no name.
    /// </summary>
    public static bool IsNumbered(string[] fields, string next, Dialect dialect)
    {
        string[] names = [.. fields.SkipWhile(field => field.Length == 0)];
        bool countsUp = names.Length > 1 && names.Index().All(name => name.Item == Invariant($"{name.Index}"));
        bool arePoints =
            names.Length == fields.Length - 1 && names.Length >= FieldShape.MinPoints && names.All(dialect.IsNumber);
        return countsUp
            ? next.Contains('.')
            : arePoints && AreInOrder([.. names.Select(name => dialect.Number(name)!.Value)]);
    }

    /// <summary>A name without its unit, in lower case: "Time (s)" is "time".</summary>
    public static string Normalize(string name) => ColumnNames.WithoutUnit(name).ToLowerInvariant();

    public static void Apply(
        List<string> preamble,
        string firstRow,
        Dialect dialect,
        RawTable table,
        VectorFields? vectors
    )
    {
        int width = table.Columns.Count;
        Line Parse((int Index, string Text) line)
        {
            // Among spaces, an index has only a gap above it.
            string[] names = HeaderWords.Names(line.Text, dialect, width);
            bool isOverIndex = dialect.Delimiter == ' ' && line.Text[0] == ' ' && char.IsAsciiDigit(firstRow[0]);
            names = isOverIndex && names.Length == width - 1 && !Dialect.IsComment(line.Text) ? ["", .. names] : names;
            return new(line.Index + 1, line.Text, vectors?.Spread(names) ?? names);
        }

        // A line with no letters is a rule, unless it is the points of a field.
        bool HasNames((int Index, string Text) line) =>
            line.Text.Any(char.IsLetter) || IsNumbered(dialect.Split(line.Text), next: "", dialect);

        IEnumerable<Line> upwards = preamble.Index().Where(HasNames).Reverse().Take(MaxLines).Select(Parse);
        table.StatedStep = StatedStep.Find(preamble, dialect, width);
        Choice<Line>? row = Choose([.. upwards.Where(line => !AreSettings(line.Names))], dialect, width);
        Choice<Line>? found = FindList(preamble, width, row?.Value) ?? row;
        if (found?.Value.Names is { } names && names.Length < width)
        {
            table.UnalignedNames = names;
        }
        else
        {
            table.Name(found?.Value.Names ?? []);
        }

        string place =
            found is null ? "none"
            : found.Value.Number is { } line ? Invariant($"line {line}")
            : "several lines";
        table.Explain(Guess.Header, place, found?.Evidence ?? "no line above the rows has names that fit the columns");
    }

    private static bool AreInOrder(double[] numbers) =>
        numbers.SequenceEqual(numbers.Order()) || numbers.SequenceEqual(numbers.OrderDescending());

    /// <summary>As in "k=1 m=2", perhaps after a title. The points of a field, "x=0 x=1", share their key.</summary>
    private static bool AreSettings(string[] names)
    {
        string[] entries = names is [var title, ..] && !Setting().IsMatch(title) ? names[1..] : names;
        bool hasOwnKeys = entries.DistinctBy(entry => entry.Split('=')[0]).Count() == entries.Length;
        return entries.Length > 1 && entries.All(Setting().IsMatch) && hasOwnKeys && !TimeColumn.IsName(names[0]);
    }

    /// <summary>Names that take the place of a row of them.</summary>
    private static Choice<Line>? FindList(List<string> preamble, int width, Line? row)
    {
        static Choice<Line>? Listed(string[]? names, string evidence) =>
            names is null ? null : new Line(null, "", names).Because(evidence);

        // Beside a whole row of names, a numbered list only explains them.
        bool hasWholeRow = row?.Names.Length >= width && !row.MayBeRemark && !ColumnLists.HasEntries(row.Text);
        return Listed(GraceLegends.Find(preamble, width), "the file has legends for Grace")
            ?? Listed(ColumnLists.Declared(preamble, width), "the file declares its variables")
            ?? Listed(hasWholeRow ? null : ColumnLists.Numbered(preamble, width), "they number the columns");
    }

    /// <param name="lines">Upwards.</param>
    private static Choice<Line>? Choose(Line[] lines, Dialect dialect, int width)
    {
        if (StackedHeaders.OfLevels([.. lines.Select(line => line.Names)], width) is { } levelled)
        {
            return new Line(null, "", levelled).Because("they are the levels of pandas' columns");
        }

        // Comments, and marks such as [Data], may stand between the header and the rows.
        int plain = Array.FindIndex(lines, line => !line.IsComment && (line.Names.Length > 1 || width == 1));
        int timed = Array.FindIndex(lines, line => line.Names.Length == width && line.Names.Any(TimeColumn.IsName));
        lines = lines[(plain >= 0 && lines[plain].Names.Length >= width ? plain : Math.Max(0, timed))..];
        if (lines.Length == 0)
        {
            return null;
        }

        (string[] names, int used) = StackedHeaders.Join([.. lines.Select(line => line.Names)], width, dialect);
        Line header = lines[used - 1] with { Names = names };
        bool mayEndInEmptyColumns = dialect.Delimiter != ' ' && !header.IsComment && width > 1;
        if (names.Length == width || (names.Length > width && mayEndInEmptyColumns))
        {
            return header.Because(
                used > 1 ? "it has a name for each column, over a row of units" : "it has a name for each column"
            );
        }

        // Delimited fields may be any labels. Words among spaces must look like symbols, or a title would pass.
        bool isDelimited = (dialect.Delimiter != ' ' || header.Text is ['"', ..]) && !header.IsComment;
        Func<string, bool> isName = isDelimited ? Label().IsMatch : HeaderWords.IsSymbol;
        bool areNames = (names.Length > 1 || header.IsComment) && names.All(isName);
        return names.Length < width && areNames ? header.Because("its words look like names") : null;
    }

    [GeneratedRegex(@"^\p{L}[^:=]{0,30}$")]
    private static partial Regex Label();

    [GeneratedRegex(@"^\p{L}\w* ?= ?\S")]
    private static partial Regex Setting();

    /// <param name="Number">In the file. Null for names from several lines.</param>
    private sealed record Line(int? Number, string Text, string[] Names)
    {
        public bool IsComment => Dialect.IsComment(Text);

        public bool MayBeRemark => IsComment && !Names.Any(TimeColumn.IsName) && !Names.All(HeaderWords.IsSymbol);
    }
}
