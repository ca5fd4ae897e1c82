namespace Finde.Core;

/// <summary>
/// A mistake in a file, a setting or an argument. The message names the cause and the place, and can be shown as it is.
/// </summary>
public sealed class InputException(string message) : Exception(message)
{
    /// <summary>Whether the message names command-line flags, which a sweep file spells differently.</summary>
    internal bool NamesFlags { get; private init; }

    internal InputException NamingFlags() => new(Message) { NamesFlags = true };
}
