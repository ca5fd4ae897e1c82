using Finde.Core.Data.Files.Binary;
using Finde.Core.Data.Files.Fields;
using Finde.Core.Text;

namespace Finde.Core.Data.Files.Arrays;

/// <summary>The flag <c>--array</c>.</summary>
internal static class ArrayChoice
{
    /// <summary>Whether it names this array itself, with or without its groups.</summary>
    public static bool Names(ReadOptions options, string name) => Asked(options).Any(asked => EndsIn(name, asked));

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

        List<Entry> chosen = [.. Asked(options).SelectMany(asked => Find(origin, all, asked)).Distinct()];

        // A vector serves the arrays in its own group and below. An element of one cell array serves that of another.
        ILookup<string, Entry> served = chosen
            .SelectMany(Scopes, (entry, scope) => (entry, scope))
            .ToLookup(pair => pair.scope, pair => pair.entry);
        IEnumerable<Entry> ServedBy(Entry vector) =>
            served[vector.Name[..^vector.Leaf.Length]].Concat(served[vector.Leaf]);
        bool IsTime(Entry vector) =>
            options.Time is { } named ? named == vector.Name || named == vector.Leaf : TimeVector.IsName(vector.Leaf);

        bool hasTime = all.Exists(vector => IsTime(vector) && ServedBy(vector).Any());
        bool IsCompanion(Entry vector) =>
            FieldArrays.IsCoordinateName(vector.Leaf)
            || ((IsTime(vector) || vector.Leaf is "dt") && ServedBy(vector).Any())
            || (!hasTime && ServedBy(vector).Any(entry => MayBeTimeOf(vector, entry)));

        IEnumerable<Entry> vectors = all.Except(chosen).Where(entry => entry.Shape.Count(size => size > 1) <= 1);
        return (chosen, [.. vectors.Where(IsCompanion)]);
    }

    private static IEnumerable<string> Asked(ReadOptions options) =>
        options.Arrays is null ? [] : new Dialect(',', false).Split(options.Arrays).Select(name => name.Trim('/'));

    private static bool EndsIn(string name, string asked) => $"/{name}".EndsWith($"/{asked}", StringComparison.Ordinal);

    private static List<Entry> Find(string origin, List<Entry> all, string asked)
    {
        List<Entry> found = all.FindAll(entry => $"{entry.Name}/".StartsWith($"{asked}/", StringComparison.Ordinal));
        found = found.Count > 0 ? found : all.FindAll(entry => EndsIn(entry.Name, asked));
        if (found.Count == 0)
        {
            string suggestion = Suggestion.For(asked, all.Select(entry => entry.Name));
            string cause = $"--array {asked.Quoted()} is none of its arrays.";
            throw new InputException($"{origin}: {cause} {suggestion}").NamingFlags();
        }

        return found;
    }

    /// <summary>The path of each group above it, with its slash, and its own leaf.</summary>
    private static IEnumerable<string> Scopes(Entry entry) =>
        Enumerable
            .Range(0, entry.Name.Length)
            .Where(end => end == 0 || entry.Name[end - 1] == '/')
            .Select(end => entry.Name[..end])
            .Append(entry.Leaf);

    private static bool MayBeTimeOf(Entry vector, Entry entry) =>
        vector.Count > 1
        && entry.Shape.Contains((int)vector.Count)
        && (entry.Count > vector.Count || TimeVector.SuggestsTime(vector.Name));
}
