using System.Globalization;
using System.Text.RegularExpressions;

namespace Finde.Core.Data.Files.Fields;

/// <summary>Columns that are named as the points of a line: u1, u2, … or 0.0, 0.1, … or u(0.1), v(0.1), ….</summary>
/// <param name="Order">The columns, one component after another.</param>
internal sealed partial record FieldColumns(FieldShape Shape, int[] Order)
{
    /// <returns>Null if the names show no line.</returns>
    public static FieldColumns? Find(IReadOnlyList<string> columns)
    {
        Match[] names = [.. columns.Select(name => Numbered().Match(name))];
        if (!names.All(name => name.Success))
        {
            return null;
        }

        string Stem(int column) => names[column].Groups["stem"].Value + names[column].Groups["tail"].Value;
        double Place(int column) => double.Parse(names[column].Groups["place"].Value, CultureInfo.InvariantCulture);

        IGrouping<string, int>[] groups = [.. Enumerable.Range(0, columns.Count).GroupBy(Stem)];
        int points = groups[0].Count();
        string[] components = [.. groups.Select(group => FieldShape.ComponentName(group.Key))];
        if (
            points < FieldShape.MinPoints
            || groups.Any(group => group.Count() != points)
            || components.Distinct().Count() < groups.Length
        )
        {
            return null;
        }

        double spacing = FieldShape.SpacingOf([.. groups[0].Select(Place)]);
        var shape = new FieldShape(components, [points], [spacing == 1 ? null : spacing]);
        return new(shape, [.. groups.SelectMany(group => group)]);
    }

    /// <summary>All of the columns as one line, whatever their names.</summary>
    public static FieldColumns All(int count) => new(new(["u"], [count], [null]), [.. Enumerable.Range(0, count)]);

    /// <summary>The beads of a chain lie close to their neighbours too, but x1, y1, x2, y2, … are bodies.</summary>
    public static bool AreOfBodies(IReadOnlyList<string> columns)
    {
        HashSet<string> stems = [.. columns.Select(name => Digits().Replace(name, "").ToLowerInvariant())];
        return stems.Any(stem =>
            stem.Contains('x', StringComparison.Ordinal) && stems.Contains(stem.Replace('x', 'y'))
        );
    }

    [GeneratedRegex(@"^(?<stem>[^0-9]*?)(?<place>((?<![\p{L}])-)?[0-9]+(\.[0-9]+)?([eE][-+][0-9]+)?)(?<tail>[^0-9]*)$")]
    private static partial Regex Numbered();

    [GeneratedRegex("[0-9]")]
    private static partial Regex Digits();
}
