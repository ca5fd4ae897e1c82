using Finde.Core.Data.Files.Binary;
using Finde.Core.Data.Files.Fields;
using Finde.Core.Text;

namespace Finde.Core.Data.Files.Arrays;

/// <summary>The flag <c>--array</c>.</summary>
internal static class ArrayChoice
{
    public static IEnumerable<string> Names(ReadOptions options) =>
        options.Arrays is null ? [] : new Dialect(',', false).Split(options.Arrays).Select(name => name.Trim('/'));

    /// <summary>
    /// Those that it names, or that lie in a group that it names, in its order. Whatever may be their times, their step
    /// or their coordinates comes along.
    /// </summary>
    public static (List<Entry> Chosen, List<Entry> Companions) Choose(
        string origin,
        List<Entry> all,
        ReadOptions options
    )
    {
        if (options.Arrays is null)
        {
            return (all, []);
        }

        List<Entry> Named(string asked)
        {
            List<Entry> found = all.FindAll(entry =>
                $"{entry.Name}/".StartsWith($"{asked}/", StringComparison.Ordinal)
            );
            found =
                found.Count > 0
                    ? found
                    : all.FindAll(entry => $"/{entry.Name}".EndsWith($"/{asked}", StringComparison.Ordinal));
            string suggestion = found.Count > 0 ? "" : Suggestion.For(asked, all.Select(entry => entry.Name));
            return found.Count > 0
                ? found
                : throw new InputException(
                    $"{origin}: --array {asked.Quoted()} is none of its arrays. {suggestion}"
                ).NamingFlags();
        }

        List<Entry> chosen = [.. Names(options).SelectMany(Named).Distinct()];
        List<Entry> vectors = [.. all.Except(chosen).Where(entry => entry.Shape.Count(size => size > 1) <= 1)];

        // One in a group serves that group, and an element of one cell array serves the same element of another.
        bool Serves(Entry vector, Entry entry) =>
            entry.Name.StartsWith(vector.Name[..^vector.Leaf.Length], StringComparison.Ordinal)
            || vector.Leaf == entry.Leaf;
        bool IsTime(Entry vector) =>
            options.Time is null
                ? TimeVector.IsName(vector.Leaf)
                : options.Time == vector.Name || options.Time == vector.Leaf;
        bool Labels(Entry vector, Entry entry) =>
            vector.Count > 1
            && entry.Shape.Contains((int)vector.Count)
            && (entry.Count > vector.Count || TimeVector.SuggestsTime(vector.Name));

        bool hasTime = all.Exists(vector => IsTime(vector) && chosen.Exists(entry => Serves(vector, entry)));
        bool Accompanies(Entry vector, Entry entry) =>
            Serves(vector, entry) && (IsTime(vector) || vector.Leaf is "dt" || (!hasTime && Labels(vector, entry)));
        bool IsCompanion(Entry vector) =>
            FieldArrays.IsCoordinateName(vector.Leaf) || chosen.Exists(entry => Accompanies(vector, entry));

        return (chosen, vectors.FindAll(IsCompanion));
    }
}
