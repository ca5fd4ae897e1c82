using System.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

internal static class TextLines
{
    /// <summary>How much a trial of some advice reads: thousands of rows, in a tenth of a second.</summary>
    public const int TrialCharacters = 1 << 20;

    /// <summary>Joined files keep their byte-order marks, and DOS ends a file with Ctrl-Z.</summary>
    private static readonly char[] Marks = ['\ufeff', '\u001a', '\0'];

    /// <summary>All of the lines, unless the reading is a trial.</summary>
    public static IEnumerable<string> Top(IEnumerable<string> lines, ReadOptions options)
    {
        long left = TrialCharacters;
        return options.IsTrial ? lines.TakeWhile(line => (left -= line.Length + 1) > 0) : lines;
    }

    /// <summary>
    /// A file's lines, in any encoding and with any line ends. A line past the limit is refused before it fills the
    /// memory.
    /// </summary>
    public static IEnumerable<string> Of(DataFile file, Encoding encoding, ReadOptions options)
    {
        int ofVariable = options.IsTrial ? TrialCharacters : ReadLimits.MaxTransposedLineLength;
        int maxLength = options.Transpose ? ofVariable : ReadLimits.MaxLineLength;
        using var reader = new StreamReader(file.Stream, encoding, detectEncodingFromByteOrderMarks: true, 1 << 16);
        var block = new char[ReadLimits.MaxLineLength];
        var line = new StringBuilder();
        int number = 1;
        bool afterReturn = false;
        for (int read; (read = reader.Read(block)) > 0; )
        {
            for (int start = 0, end; start < read; start = end + 1)
            {
                end = block.AsSpan(start..read).IndexOfAny('\r', '\n') is >= 0 and int length ? start + length : read;
                if (line.Append(block, start, end - start).Length > maxLength)
                {
                    // What is no text at all is refused as that.
                    Take(line, file.Path);
                    string cause = Invariant($"the line is longer than the limit of {maxLength:N0} characters.");
                    string advice = options.Transpose ? "" : $" {Timing.TransposeAdvice}";
                    throw new InputException(Invariant($"{file.Path}, line {number}: {cause}{advice}"));
                }

                bool endsPair = afterReturn && block[start] == '\n';
                afterReturn = end < read && block[end] == '\r';
                if (end < read && !endsPair)
                {
                    yield return Take(line, file.Path);
                    number++;
                }
            }
        }

        yield return Take(line, file.Path);
    }

    private static string Take(StringBuilder text, string origin)
    {
        string line = text.ToString().Trim(Marks);
        text.Clear();
        return line.Contains('\0')
            ? throw new InputException($"{origin} is not text, {FileFormats.BinaryNames}. Save it as one of those.")
            : line;
    }
}
