using System.Text.RegularExpressions;

namespace Finde.Core.Data.Files.Arrays;

/// <summary>
/// Runs whose parts are kept apart and matched by number: the states in one cell array and their times in another, or
/// t1, y1, t2, y2, ….
/// </summary>
internal static partial class NumberedRuns
{
    /// <summary>With each run's parts in a group of their own, so that y/3 becomes 3/y. Others keep their names.</summary>
    public static List<NumericArray> Regroup(List<NumericArray> arrays)
    {
        Part[][] families =
        [
            .. arrays
                .Where(array => array.Shape.Length > 0)
                .Select(array => new Part(array, Numbered().Match(array.Name).Groups))
                .Where(part => part.Number is not "")
                .GroupBy(part => part.Stem, (_, parts) => parts.ToArray())
                .Where(family => family.Length > 1),
        ];

        // Outside cell arrays a number more often counts components, as in q1 and q2, unless the times have one too.
        bool hasSharedTime = arrays.Exists(array => array.Shape.Length == 1 && TimeVector.IsName(array.Leaf));
        bool ShowsRuns(Part part) =>
            part.Array.Squeezed().Shape.Length == 1
            && (part.IsElement || (!hasSharedTime && TimeVector.SuggestsTime(part.Stem) && part.Array.Rises));

        HashSet<string> numbers =
        [
            .. Array.Find(families, family => family.All(ShowsRuns))?.Select(part => part.Number) ?? [],
        ];
        families = Array.FindAll(families, family => numbers.SetEquals(family.Select(part => part.Number)));
        if (families.Length < 2)
        {
            return arrays;
        }

        var renamed = families.SelectMany(family => family).ToDictionary(part => part.Array, part => part.Name);
        return arrays.ConvertAll(array =>
            renamed.TryGetValue(array, out string? name) ? array with { Name = name } : array
        );
    }

    [GeneratedRegex(@"^(?<group>.*/)?(?<leaf>[^/]*[^/\d_])(?<joint>[/_]?)(?<number>\d+)$")]
    private static partial Regex Numbered();

    private sealed record Part(NumericArray Array, GroupCollection Pieces)
    {
        public string Stem => Pieces["group"].Value + Pieces["leaf"].Value;

        public string Number => Pieces["number"].Value;

        public bool IsElement => Pieces["joint"].Value == "/";

        public string Name => $"{Pieces["group"]}{Number}/{Pieces["leaf"]}";
    }
}
