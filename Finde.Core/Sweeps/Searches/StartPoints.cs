using Finde.Core.Text;
using Finde.Core.Tuning;
using static System.FormattableString;

namespace Finde.Core.Sweeps.Searches;

/// <summary>The key <c>start</c> of a search: the points that it tries first.</summary>
internal static class StartPoints
{
    public const string Key = "start";

    private const string Example = "such as 'start: [ { learning-rate: 0.01 } ]', or 'start: [ {} ]' for the defaults";

    /// <summary>Each point as it was written. A single one needs no brackets.</summary>
    public static IReadOnlyList<YamlNode> List(YamlNode? node, int trials)
    {
        IReadOnlyList<YamlNode> points = node switch
        {
            null => [],
            YamlNode.Sequence list => list.Items,
            _ => [node],
        };
        if (points.FirstOrDefault(point => point is not YamlNode.Mapping) is { } other)
        {
            throw other.Error($"start takes a list of points, {Example}.");
        }

        string tooMany = Invariant($"start has {points.Count:N0} points, and they count among the {trials:N0} trials.");
        return points.Count <= trials ? points : throw node!.Error($"{tooMany} Raise trials.");
    }

    /// <summary>A value for each dimension, or null where the point leaves it out.</summary>
    /// <param name="written">The settings of the space as the file has it, with any that the command line fixes.</param>
    public static string?[] Read(YamlNode point, Dimension[] space, string[] written)
    {
        string? Misplaced(string key) =>
            !written.Contains(key) && Setting.All.Any(setting => setting.Name == key)
                ? $"a start point cannot set {key}, which is not in the search's space. "
                    + "Set it outside search, for every candidate."
                : null;

        Dictionary<string, YamlNode> entries = SweepKeys.Read(point, written, Misplaced);

        string? Value(Dimension dimension) =>
            entries.TryGetValue(dimension.Name, out YamlNode? node)
                ? ValueKind.Format(Setting.Named(dimension.Name).Kind.ReadSingle(dimension.Name, node))
                : null;

        return [.. space.Select(Value)];
    }

    /// <summary>As lines of the block. None for a search that has no start points.</summary>
    public static IEnumerable<string> Write(SearchSettings search)
    {
        string Line(string?[] point)
        {
            var given = search.Space.Zip(point).Where(entry => entry.Second is not null);
            string entries = string.Join(", ", given.Select(entry => $"{entry.First.Name}: {entry.Second}"));
            return entries.Length == 0 ? "    - {}" : $"    - {{ {entries} }}";
        }

        return search.Start is { } points ? [$"  {Key}:", .. points.Select(Line)] : [];
    }
}
