using System.Text;
using System.Text.RegularExpressions;
using Finde.Core.Text;

namespace Finde.Core.Data.Files;

/// <summary>
/// The encoding of a file of text. A header is too short for statistics to tell legacy code pages apart, but one under
/// which it has a word for the time is surely right.
/// </summary>
/// <param name="IsGuess">The file is not Unicode, and nothing showed its code page.</param>
internal sealed partial record CodePage(Encoding Encoding, bool IsGuess = false)
{
    private const int Western = 1252;

    /// <summary>
    /// Cyrillic, Japanese, Chinese in two forms, Korean, Greek, Central European, and two older Cyrillic ones.
    /// </summary>
    private static readonly int[] Others = [1251, 932, 936, 950, 949, 1253, 1250, 20866, 866];

    static CodePage() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static CodePage Choose(byte[] start, string? named)
    {
        if (named is not null)
        {
            return new(Named(named));
        }

        Encoding usual = TextFile.Guess(start);
        if (usual.CodePage != Western)
        {
            return new(usual);
        }

        static bool NamesTheTime(string text) =>
            Word().Matches(text).Any(word => !Ascii.IsValid(word.Value) && TimeColumn.IsName(word.Value));
        Encoding? shown = Others
            .Select(Encoding.GetEncoding)
            .FirstOrDefault(encoding => NamesTheTime(encoding.GetString(start)));
        return new(shown ?? usual, IsGuess: shown is null);
    }

    /// <summary>The signs of units are the same in nearly every code page.</summary>
    public IEnumerable<string> Doubts(RawTable table) =>
        table
            .Columns.Select(column => column.Name ?? "")
            .Where(name => IsGuess && name.Any(c => !char.IsAscii(c) && !"µ°²³".Contains(c)))
            .Take(1)
            .Select(name =>
                $"The file is not Unicode, and was read as Western European. If a name such as {name.Quoted()} looks "
                + "wrong, give its code page, as in --encoding windows-1251 or --encoding shift_jis."
            );

    private static Encoding Named(string name)
    {
        try
        {
            return int.TryParse(name.ToLowerInvariant().TrimStart('c', 'p'), out int number)
                ? Encoding.GetEncoding(number)
                : Encoding.GetEncoding(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            throw new InputException(
                $"--encoding {name.Quoted()} is unknown. Give a name such as windows-1251, shift_jis or gbk, or "
                    + "a code page's number."
            );
        }
    }

    [GeneratedRegex(@"\p{L}+")]
    private static partial Regex Word();
}
