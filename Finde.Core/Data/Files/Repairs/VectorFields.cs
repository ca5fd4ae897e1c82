using System.Text.RegularExpressions;
using static System.FormattableString;

namespace Finde.Core.Data.Files.Repairs;

/// <summary>
/// Spreads a vector in brackets over columns of its own: OpenFOAM's (1 2 3), also nested, or the "[1.0, 2.0]" of a list
/// that was saved in a cell.
/// </summary>
internal sealed partial class VectorFields
{
    /// <summary>Stands for a vector while the dialect is found.</summary>
    private const string Placeholder = "7.5e77";

    private readonly char _delimiter;

    /// <summary>How many columns each field of a row becomes.</summary>
    private readonly int[] _sizes;

    private readonly bool _isComplex;

    private VectorFields(char delimiter, int[] sizes, bool isComplex) =>
        (_delimiter, _sizes, _isComplex) = (delimiter, sizes, isComplex);

    /// <summary>Null unless most of the sample's rows have a vector.</summary>
    public static VectorFields? Detect(string origin, IReadOnlyList<string> sample)
    {
        string[] rows =
        [
            .. sample.Where(line => !Dialect.IsComment(line) && line.AsSpan().ContainsAnyInRange('0', '9')),
        ];
        bool isComplex = ComplexFields.AreIn(rows);
        rows = isComplex ? Array.ConvertAll(rows, ComplexFields.ToVectors) : rows;
        string[] withVectors = Array.FindAll(rows, line => Group().Matches(line).Any(IsVector));
        if (2 * withVectors.Length <= rows.Length)
        {
            return null;
        }

        string[] masked =
        [
            .. withVectors.Select(line => Group().Replace(line, group => IsVector(group) ? Placeholder : group.Value)),
        ];
        Dialect dialect = RowFormat.Detect(origin, masked, decimalComma: false)!.Dialect;
        var sizes = new Queue<int>(
            Group().Matches(withVectors[^1]).Where(IsVector).Select(group => Components(group).Length)
        );
        return new(
            dialect.Delimiter,
            [
                .. dialect
                    .Split(masked[^1])
                    .Select(field => field == Placeholder && sizes.Count > 0 ? sizes.Dequeue() : 1),
            ],
            isComplex
        );
    }

    public string Spread(string line) =>
        Dialect.IsComment(line)
            ? line
            : Group()
                .Replace(_isComplex ? ComplexFields.ToVectors(line) : line, group =>
                    IsVector(group) ? string.Join(_delimiter, Components(group)) : group.Value
                );

    /// <summary>
    /// A header with one name for each vector, with a name for each component. Any other comes back as it is.
    /// </summary>
    public string[] Spread(string[] names)
    {
        string Component(string name, int index, int size) =>
            size switch
            {
                1 => name,
                2 when _isComplex => ColumnNames.WithSuffix(name, index == 0 ? "re" : "im"),
                <= 3 => ColumnNames.WithSuffix(name, $"{"xyz"[index]}"),
                _ => ColumnNames.WithSuffix(name, Invariant($"{index + 1}")),
            };
        return names.Length != _sizes.Length
            ? names
            :
            [
                .. names
                    .Zip(_sizes)
                    .SelectMany(field =>
                        Enumerable.Range(0, field.Second).Select(index => Component(field.First, index, field.Second))
                    ),
            ];
    }

    /// <summary>An accountant's (1,234.5) is one number.</summary>
    private static bool IsVector(Match group)
    {
        string text = group.Value.Trim('"');
        bool isOneNumber =
            text[0] == '('
            && !text.Contains(", ", StringComparison.Ordinal)
            && Dialect.All.Any(dialect => dialect.TryNumber(text, out _))
            && text.AsSpan().ContainsAny(",'");
        string[] components = Components(group);
        return !isOneNumber
            && components.Length > 1
            && components.All(part => new Dialect(' ', false).TryNumber(part, out _) || Dialect.IsMissing(part));
    }

    private static string[] Components(Match group) =>
        group.Value.Split([.. "()[]{},; \t\""], StringSplitOptions.RemoveEmptyEntries);

    /// <summary>Balanced brackets of any kind, with any quotes around them.</summary>
    [GeneratedRegex(
        """(?<quote>")?[(\[{](?>[^()\[\]{}"]+|(?<open>[(\[{])|(?<-open>[)\]}])){0,400}(?(open)(?!))[)\]}](?(quote)")"""
    )]
    private static partial Regex Group();
}
