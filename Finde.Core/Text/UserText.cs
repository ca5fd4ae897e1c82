using System.Text;

namespace Finde.Core.Text;

internal static class UserText
{
    /// <summary>Without the control characters that a terminal would obey.</summary>
    public static string Printable(this string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    /// <summary>The first line of a library's message, fit to print.</summary>
    public static string FirstLine(this string text) => text.Split('\n')[0].Trim().Printable();

    /// <summary>Printable, shortened and in quotes, for a message.</summary>
    public static string Quoted(this string text) => $"'{(text.Length > 60 ? text[..60] + "…" : text).Printable()}'";

    /// <summary>
    /// The first dozen names, followed by an ellipsis or, if that is all of them, by <paramref name="end"/>.
    /// </summary>
    public static string Abbreviated(this IReadOnlyCollection<string> names, string end = "")
    {
        const int Shown = 12;
        return string.Join(", ", names.Take(Shown)) + (names.Count > Shown ? ", …" : end);
    }

    /// <summary>At most 32 lower-case letters, digits and hyphens, for an id or a file's name.</summary>
    public static string Slug(this string text, string otherwise)
    {
        const int MaxLength = 32;
        string words = string.Concat(text.ToLowerInvariant().Select(c => char.IsLetterOrDigit(c) ? c : ' '));
        string slug = string.Join('-', words.Split(' ', StringSplitOptions.RemoveEmptyEntries));
        return slug.Length > 0 ? slug[..Math.Min(slug.Length, MaxLength)].TrimEnd('-') : otherwise;
    }

    public static IEnumerable<string> Wrap(this string text, int width)
    {
        var line = new StringBuilder();
        foreach (string word in text.Split(' ', StringSplitOptions.RemoveEmptyEntries))
        {
            if (line.Length > 0 && line.Length + 1 + word.Length > width)
            {
                yield return line.ToString();
                line.Clear();
            }

            line.Append(line.Length > 0 ? " " : "").Append(word);
        }

        if (line.Length > 0)
        {
            yield return line.ToString();
        }
    }
}
