namespace Finde.Core.Data.Files.Binary;

/// <summary>A sound part of a file that Finde does not read. It is named, and never guessed at.</summary>
/// <param name="reason">What follows the part's name in a sentence, such as "is a virtual dataset".</param>
internal sealed class UnreadException(string reason, string advice = "")
    : Exception($"{reason}, which Finde does not read. {advice}".TrimEnd())
{
    public static UnreadException Empty => new("is an empty array");

    public static UnreadException Text => new("holds text in place of plain numbers");

    public string Reason => reason;

    public string Advice => advice;
}
