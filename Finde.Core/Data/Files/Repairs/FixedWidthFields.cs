using System.Text.RegularExpressions;

namespace Finde.Core.Data.Files.Repairs;

/// <summary>Separates the fields that touch in Fortran's formatted output, as in "9.95E-01-9.98E-02".</summary>
internal static partial class FixedWidthFields
{
    /// <summary>
    /// The repair of a line. It goes by position if most of the sample's lines of numbers have one length, with their
    /// decimal points in the same places.
    /// </summary>
    public static Func<string, string> Detect(IReadOnlyList<string> sample)
    {
        string[] numeric = [.. sample.Select(line => line.TrimEnd()).Where(line => NumbersAlone().IsMatch(line))];
        var usual = numeric.GroupBy(line => (line.Length, Points: Points(line))).MaxBy(lines => lines.Count());
        if (usual is null || 2 * usual.Count() <= numeric.Length || usual.Key.Points.Length == 0 || AreApart(usual))
        {
            return numeric.Any(AfterExponent().IsMatch) ? line => AfterExponent().Replace(line, " ") : line => line;
        }

        // A field ends where it is seen to in some line, and where every line has a digit.
        IEnumerable<int> seen = usual.SelectMany(line =>
            FieldEnd().Matches(line).Select(match => match.Index + match.Length)
        );
        int[] ends =
        [
            .. seen.Distinct().Where(end => usual.All(line => char.IsAsciiDigit(line[end - 1]))).OrderDescending(),
        ];
        return line =>
            line.AsSpan().TrimEnd().Length == usual.Key.Length ? Separate(line, ends, usual.Key.Points) : line;
    }

    /// <summary>Fields that never touch need not be aligned on the right, and pandas' index is not.</summary>
    private static bool AreApart(IEnumerable<string> lines)
    {
        string[][] rows = [.. lines.Select(Dialect.Spaces.Split)];
        return rows.All(row => row.Length == rows[0].Length && row.All(Dialect.Spaces.IsNumber));
    }

    private static string Points(string line) =>
        string.Join(' ', line.Index().Where(mark => mark.Item == '.').Select(mark => mark.Index));

    private static string Separate(string line, int[] ends, string points)
    {
        bool touches = Array.Exists(ends, end => line[end] != ' ' && line[end - 1] != ' ');
        return touches && Points(line) == points && NumbersAlone().IsMatch(line)
            ? ends.Aggregate(line, (text, end) => text.Insert(end, " "))
            : line;
    }

    [GeneratedRegex(@"^[-+ .0-9EeDd]*[0-9][-+ .0-9EeDd]*$", RegexOptions.NonBacktracking)]
    private static partial Regex NumbersAlone();

    /// <summary>A digit before a space, or before the sign of a number that has a decimal point.</summary>
    [GeneratedRegex(@"[0-9](?= |[-+][0-9]*\.[0-9])")]
    private static partial Regex FieldEnd();

    [GeneratedRegex(@"(?<=[EeDd][-+][0-9]{2,3})(?=[-+][0-9]*\.[0-9])")]
    private static partial Regex AfterExponent();
}
