using System.Text.RegularExpressions;

namespace Finde.Core.Data.Files.Arrays;

/// <summary>
/// Runs whose parts are kept apart and matched by number: the states in one cell array and their times in another, or
/// t1, y1, t2, y2, ….
/// </summary>
internal static partial class NumberedRuns
{
    /// <summary>With each run's parts in a group of their own, so that y/3 becomes t/3/y. Others keep their names.</summary>
    public static List<NumericArray> Regroup(List<NumericArray> arrays)
    {
        // A number more often counts components, as in q1 and q2, unless the times have one too.
        if (arrays.Exists(array => array.Shape is [> 2] && TimeVector.IsName(array.Leaf)))
        {
            return arrays;
        }

        Family[] families =
        [
            .. arrays
                .Where(array => array.Shape.Length > 0)
                .Select(array => new Part(array, Numbered().Match(array.Name).Groups))
                .Where(part => part.Number is not "")
                .GroupBy(part => part.Pieces["stem"].Value, (stem, parts) => new Family(stem, [.. parts]))
                .Where(family => family.Parts.Length > 1),
        ];
        Dictionary<NumericArray, string> names = [];
        foreach (Family times in families.Where(family => family.HoldsTimes))
        {
            // A file may have several sets of runs, such as t_train with y_train and t_test with y_test.
            Family[] matched = Array.FindAll(families, times.HasNumbersOf);
            Family[] tagged = Array.FindAll(matched, family => family.Tag == times.Tag);
            (Family[] members, int tagLength) = tagged.Length > 1 ? (tagged, times.Tag.Length) : (matched, 0);
            foreach (Family family in members.Length > 1 ? members : [])
            {
                Array.ForEach(family.Parts, part =>
                    names.TryAdd(part.Array, $"{times.Stem}/{part.Number}/{family.Leaf[..^tagLength]}")
                );
            }
        }

        return arrays.ConvertAll(array => array with { Name = names.GetValueOrDefault(array, array.Name) });
    }

    [GeneratedRegex(@"^(?<stem>.*[^/\d_])(?<joint>[/_]?)(?<number>\d+)$")]
    private static partial Regex Numbered();

    private sealed record Part(NumericArray Array, GroupCollection Pieces)
    {
        public string Number => Pieces["number"].Value;

        public bool IsRisingElement => Pieces["joint"].Value == "/" && Array.Rises;
    }

    /// <summary>Arrays whose names differ only in their number.</summary>
    private sealed record Family(string Stem, Part[] Parts)
    {
        public string Leaf => Stem[(Stem.LastIndexOf('/') + 1)..];

        /// <summary>The end of its name, from the last underscore.</summary>
        public string Tag => Leaf.LastIndexOf('_') is var at and > 0 ? Leaf[at..] : "";

        public bool HoldsTimes =>
            Parts.All(part =>
                part.Array.Squeezed().Shape.Length == 1 && (TimeVector.IsName(Leaf) || part.IsRisingElement)
            );

        public bool HasNumbersOf(Family other) => Numbers.SetEquals(other.Numbers);

        private HashSet<string> Numbers => field ??= [.. Parts.Select(part => part.Number)];
    }
}
