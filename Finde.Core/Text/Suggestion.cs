using Fastenshtein;

namespace Finde.Core.Text;

internal static class Suggestion
{
    /// <summary>More choices than this are listed only when none is near.</summary>
    private const int MaxListed = 6;

    /// <summary>
    /// The sentences that follow "unknown …": the nearest of the <paramref name="choices"/> if one is near, and the
    /// choices if they are few or none is.
    /// </summary>
    /// <param name="synonyms">What other tools call some of the choices.</param>
    public static string For(
        string given,
        IEnumerable<string> choices,
        IReadOnlyDictionary<string, string>? synonyms = null
    )
    {
        string[] all = [.. choices];
        string word = given[..Math.Min(given.Length, 40)].ToLowerInvariant();
        string? meant = synonyms?.GetValueOrDefault(word);
        string? nearest = meant is not null && all.Contains(meant) ? meant : Nearest(word, all);
        string list = $"The choices are {string.Join(", ", all)}.";
        return nearest is null ? list : $"Did you mean '{nearest}'?{(all.Length <= MaxListed ? " " + list : "")}";
    }

    /// <summary>
    /// Two short words are few edits apart even when they have nothing in common, so a letter must stay.
    /// </summary>
    private static string? Nearest(string word, string[] choices)
    {
        var distance = new Levenshtein(word);
        string nearest = choices.MinBy(distance.DistanceFrom)!;
        int edits = distance.DistanceFrom(nearest);
        bool isNear = edits <= Math.Max(2, nearest.Length / 2) && edits < Math.Max(word.Length, nearest.Length);
        return isNear ? nearest : null;
    }
}
