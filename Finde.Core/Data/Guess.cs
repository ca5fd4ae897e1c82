namespace Finde.Core.Data;

/// <summary>One decision about how a file was read, in words.</summary>
/// <param name="Evidence">A clause that can follow "since".</param>
internal sealed record Guess(string Subject, string Choice, string Evidence)
{
    public const string Separator = "separator";
    public const string Header = "header";
    public const string LongTable = "long table";
    public const string Time = "time";
    public const string Series = "series";
}
