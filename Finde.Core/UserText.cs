namespace Finde.Core;

internal static class UserText
{
    /// <summary>Without the control characters that a terminal would obey.</summary>
    public static string Printable(this string text) => string.Concat(text.Select(c => char.IsControl(c) ? ' ' : c));

    /// <summary>Printable, shortened and in quotes, for a message.</summary>
    public static string Quoted(this string text) => $"'{(text.Length > 60 ? text[..60] + "…" : text).Printable()}'";
}
