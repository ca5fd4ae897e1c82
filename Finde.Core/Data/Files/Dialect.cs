using System.Globalization;
using System.Text.RegularExpressions;

namespace Finde.Core.Data.Files;

/// <summary>
/// One way to write a table as text. Lines are split here rather than by a CSV library, because the files come with
/// prose around the rows, where one stray quote would swallow the rest, and with columns aligned by runs of spaces.
/// </summary>
/// <param name="Delimiter">A space stands for any run of white space.</param>
internal sealed partial record Dialect(char Delimiter, bool DecimalComma)
{
    public static Dialect Csv { get; } = new(',', DecimalComma: false);

    public static Dialect Spaces { get; } = new(' ', DecimalComma: false);

    public static IReadOnlyList<Dialect> All { get; } =
    [.. "\t;,| ".SelectMany(delimiter => new Dialect[] { new(delimiter, false), new(delimiter, true) })];

    public string Description =>
        (
            Delimiter switch
            {
                '\t' => "tabs",
                ';' => "semicolons",
                ',' => "commas",
                '|' => "bars",
                _ => "spaces",
            }
        ) + (DecimalComma ? ", decimal commas" : "");

    public static bool IsMissing(ReadOnlySpan<char> field) => Missing().IsMatch(field);

    public static bool IsComment(ReadOnlySpan<char> line) =>
        line.TrimStart() is ['#', not ('N' or 'D' or 'V'), ..] or ['#'] or ['%', ..] or ['/', '/', ..];

    public static bool MayBeRow(string line) => !IsComment(line) && line.AsSpan().ContainsAnyInRange('0', '9');

    /// <summary>How many fields a line's delimiters make room for, with any empty ones at its end.</summary>
    public int Room(string line) => Delimiter == ' ' ? 0 : 1 + line.AsSpan().Count(Delimiter);

    public bool IsNumber(string field) => TryNumber(field, out _);

    public double? Number(string field) => TryNumber(field, out double value) ? value : null;

    /// <summary>
    /// Finds the fields, without their quotes or the space around them. Empty ones at the end are dropped.
    /// </summary>
    public void Split(ReadOnlySpan<char> line, List<Range> fields, int maxFields = ReadLimits.MaxColumns)
    {
        fields.Clear();
        for (int at = 0; at <= line.Length && fields.Count <= maxFields; at++)
        {
            while (at < line.Length && char.IsWhiteSpace(line[at]) && (Delimiter == ' ' || line[at] != Delimiter))
            {
                at++;
            }

            int closing = at < line.Length && line[at] == '"' ? ClosingQuote(line, at) : -1;
            int start = at;
            at = Math.Max(at, closing);
            int length = Delimiter == ' ' ? line[at..].IndexOfAny(' ', '\t') : line[at..].IndexOf(Delimiter);
            at = length < 0 ? line.Length : at + length;
            (start, int end) =
                closing >= 0 && line[(closing + 1)..at].IsWhiteSpace() ? (start + 1, closing) : (start, at);
            start = end - line[start..end].TrimStart().Length;
            fields.Add(start..(start + line[start..end].TrimEnd().Length));
        }

        while (fields.Count > 0 && line[fields[^1]].IsEmpty)
        {
            fields.RemoveAt(fields.Count - 1);
        }
    }

    public string[] Split(string line)
    {
        List<Range> fields = [];
        Split(line, fields);
        return [.. fields.Select(field => line[field].Replace("\"\"", "\"", StringComparison.Ordinal))];
    }

    /// <summary>
    /// Also takes a typographic minus, an accountant's (1.5) or 1.5-, Fortran's D exponent, and digits grouped in
    /// threes.
    /// </summary>
    public bool TryNumber(ReadOnlySpan<char> field, out double value)
    {
        if (!DecimalComma && double.TryParse(field, NumberStyles.Float, CultureInfo.InvariantCulture, out value))
        {
            return double.IsFinite(value);
        }

        value = double.NaN;
        if (field is { Length: > 64 } or [.., ','] || !field.ContainsAnyInRange('0', '9'))
        {
            return false;
        }

        if (field is ['(', >= '0' and <= '9', .., ')'] or [>= '0' and <= '9', .., '-'])
        {
            bool read = TryNumber(field[0] == '(' ? field[1..^1] : field[..^1], out value);
            value = -value;
            return read;
        }

        if (ThreeDigitExponent().IsMatch(field))
        {
            return TryNumber($"{field[..^4]}E{field[^4..]}", out value);
        }

        bool grouped = (DecimalComma ? GroupedBeforeComma() : GroupedBeforePoint()).IsMatch(field);
        Span<char> plain = stackalloc char[64];
        int length = 0;
        foreach (char c in field)
        {
            if (c == (DecimalComma ? '.' : ',') || c is ' ' or '\'' or '\u00a0' or '\u202f' or '\u2009' or '’')
            {
                if (!grouped)
                {
                    return false;
                }
            }
            else
            {
                plain[length++] = c switch
                {
                    ',' => '.',
                    '\u2212' or '–' => '-',
                    'D' or 'd' when field.ContainsAny('.', ',') => 'e',
                    _ => c,
                };
            }
        }

        return double.TryParse(plain[..length], NumberStyles.Float, CultureInfo.InvariantCulture, out value)
            && double.IsFinite(value);
    }

    private static int ClosingQuote(ReadOnlySpan<char> line, int opening)
    {
        for (int at = opening + 1; at < line.Length; at++)
        {
            if (line[at] == '"' && (++at == line.Length || line[at] != '"'))
            {
                return at - 1;
            }
        }

        return -1;
    }

    /// <summary>What programs, people and spreadsheets write in place of a number.</summary>
    [GeneratedRegex(
        @"^(|--?|[–—?.]|na|n/a|<na>|-?nan|nat|null|none|missing|[-+]?inf(inity)?|#(n/a|nv|div/0!|value!|num!))$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Missing();

    [GeneratedRegex(@"^[-+\u2212]?[1-9]\d{0,2}([, '’\u00a0\u202f\u2009]\d{3})+(\.\d*)?$")]
    private static partial Regex GroupedBeforePoint();

    [GeneratedRegex(@"^[-+\u2212]?[1-9]\d{0,2}([. '’\u00a0\u202f\u2009]\d{3})+(,\d*)?$")]
    private static partial Regex GroupedBeforeComma();

    /// <summary>Fortran drops the E to make room for a third digit.</summary>
    [GeneratedRegex(@"^[-+]?\d?\.\d+[-+]\d{3}$")]
    private static partial Regex ThreeDigitExponent();
}
