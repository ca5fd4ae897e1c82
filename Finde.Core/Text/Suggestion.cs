using Fastenshtein;

namespace Finde.Core.Text;

internal static class Suggestion
{
    /// <summary>
    /// The sentences that follow "unknown …": the nearest of the <paramref name="choices"/> if one is near, and the
    /// choices if they are few or none is.
    /// </summary>
    public static string For(string given, IEnumerable<string> choices)
    {
        string[] all = [.. choices];
        var word = new Levenshtein(given[..Math.Min(given.Length, 40)].ToLowerInvariant());
        string nearest = all.MinBy(word.DistanceFrom)!;
        string list = $"The choices are {string.Join(", ", all)}.";
        return word.DistanceFrom(nearest) > Math.Max(2, nearest.Length / 2)
            ? list
            : $"Did you mean '{nearest}'?{(all.Length <= 6 ? " " + list : "")}";
    }
}
