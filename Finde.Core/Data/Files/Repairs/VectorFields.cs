using System.Text.RegularExpressions;
using static System.FormattableString;

namespace Finde.Core.Data.Files.Repairs;

/// <summary>
/// Spreads a vector in brackets over columns of its own: OpenFOAM's (1 2 3), also nested, or the "[1.0, 2.0]" of a list
/// that was saved in a cell.
/// </summary>
/// <param name="sizes">How many columns each field of a row becomes.</param>
internal sealed partial class VectorFields(char delimiter, int[] sizes, bool isComplex)
{
    /// <summary>Stands for a vector while the dialect is found.</summary>
    private const string Placeholder = "7.5e77";

    /// <summary>Null unless most of the sample's rows have a vector.</summary>
    public static VectorFields? Detect(string origin, IReadOnlyList<string> sample)
    {
        string[] rows = [.. sample.Where(Dialect.MayBeRow)];
        bool isComplex = ComplexFields.AreIn(rows);
        rows = isComplex ? Array.ConvertAll(rows, ComplexFields.ToVectors) : rows;
        string[] withVectors = Array.FindAll(rows, line => Group().Matches(line).Any(IsVector));
        if (2 * withVectors.Length <= rows.Length)
        {
            return null;
        }

        string[] masked = Array.ConvertAll(withVectors, line => ReplaceVectors(line, _ => Placeholder));
        Dialect dialect = RowFormat.Choose(origin, masked, decimalComma: false)?.Value.Dialect ?? Dialect.Spaces;
        var vectors = new Queue<Match>(Group().Matches(withVectors[^1]).Where(IsVector));
        int Size(string field) => field == Placeholder && vectors.Count > 0 ? Components(vectors.Dequeue()).Length : 1;

        return new(dialect.Delimiter, [.. dialect.Split(masked[^1]).Select(Size)], isComplex);
    }

    public string Spread(string line)
    {
        string Joined(Match vector) => string.Join(delimiter, Components(vector));

        return Dialect.IsComment(line)
            ? line
            : ReplaceVectors(isComplex ? ComplexFields.ToVectors(line) : line, Joined);
    }

    /// <summary>
    /// A header with one name for each vector, with a name for each component. Any other comes back as it is.
    /// </summary>
    public string[] Spread(string[] names)
    {
        IEnumerable<string> Suffixes(int size) =>
            size == 2 && isComplex ? ["re", "im"]
            : size <= 3 ? "xyz"[..size].Select(char.ToString)
            : Enumerable.Range(1, size).Select(number => Invariant($"{number}"));
        IEnumerable<string> Named(string name, int field) =>
            sizes[field] == 1 ? [name] : Suffixes(sizes[field]).Select(suffix => ColumnNames.WithSuffix(name, suffix));

        return names.Length == sizes.Length ? [.. names.SelectMany(Named)] : names;
    }

    private static string ReplaceVectors(string line, Func<Match, string> replacement) =>
        Group().Replace(line, group => IsVector(group) ? replacement(group) : group.Value);

    /// <summary>An accountant's (1,234.5) is one number.</summary>
    private static bool IsVector(Match group)
    {
        string text = group.Value.Trim('"');
        bool isOneNumber =
            text[0] == '('
            && !text.Contains(", ", StringComparison.Ordinal)
            && Dialect.All.Any(dialect => dialect.IsNumber(text))
            && text.AsSpan().ContainsAny(",'");
        return !isOneNumber
            && Components(group) is [_, _, ..] components
            && components.All(part => Dialect.Spaces.IsNumber(part) || Dialect.IsMissing(part));
    }

    private static string[] Components(Match group) =>
        group.Value.Split([.. "()[]{},; \t\""], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Balanced brackets of any kind, with any quotes around them.</summary>
    [GeneratedRegex(
        """(?<quote>")?[(\[{](?>[^()\[\]{}"]+|(?<open>[(\[{])|(?<-open>[)\]}])){0,400}(?(open)(?!))[)\]}](?(quote)")"""
    )]
    private static partial Regex Group();
}
