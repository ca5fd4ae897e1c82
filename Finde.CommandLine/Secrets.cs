using System.Text.RegularExpressions;

namespace Finde.CommandLine;

/// <summary>
/// An error that quotes an argument must not quote a password with it, as when a connection string is given to the
/// wrong flag.
/// </summary>
internal static partial class Secrets
{
    private const string Hidden = "…";

    /// <summary>
    /// The message up to where a password begins. A message may shorten or unquote what it cites, so nothing tells
    /// where the password ends.
    /// </summary>
    public static string Hide(string message) =>
        PasswordStart().Match(message) is { Success: true } start
            ? message[..(start.Index + start.Length)] + Hidden
            : message;

    /// <summary>The … of a message's own example is no password, and nor is a host's port.</summary>
    [GeneratedRegex(
        @"(?:password|pwd|psw)\s*=(?!…)|postgres(?:ql)?:/+[^/\s:@]*:(?!…)|://[^/\s:@]*:(?!…)(?=\S*@)",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex PasswordStart();
}
