using System.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

internal static class TextLines
{
    /// <summary>
    /// A file's lines, in any encoding and with any line ends. A line past the limit is refused before it fills the
    /// memory.
    /// </summary>
    public static IEnumerable<string> Of(string origin, Stream stream, Encoding encoding, int maxLength)
    {
        using var reader = new StreamReader(
            stream,
            encoding,
            detectEncodingFromByteOrderMarks: true,
            bufferSize: 1 << 16
        );
        var buffer = new char[2 * ReadLimits.MaxLineLength];
        int filled = 0;
        int number = 0;
        bool afterReturn = false;
        for (int read; (read = reader.Read(buffer, filled, buffer.Length - filled)) > 0; )
        {
            int start = 0;
            filled += read;
            for (
                int length;
                (length = buffer.AsSpan(start, filled - start).IndexOfAny('\r', '\n')) >= 0;
                start += length + 1
            )
            {
                bool endsPair = afterReturn && length == 0 && buffer[start] == '\n';
                afterReturn = buffer[start + length] == '\r';
                if (!endsPair)
                {
                    yield return Line(buffer.AsSpan(start, length), origin, ++number, maxLength);
                }
            }

            Array.Copy(buffer, start, buffer, 0, filled -= start);
            if (filled > maxLength)
            {
                Line(buffer.AsSpan(0, filled), origin, number + 1, maxLength);
            }

            if (2 * filled > buffer.Length)
            {
                Array.Resize(ref buffer, 2 * buffer.Length);
            }
        }

        yield return Line(buffer.AsSpan(0, filled), origin, number + 1, maxLength);
    }

    private static string Line(ReadOnlySpan<char> text, string origin, int number, int maxLength)
    {
        // Joined files keep their byte-order marks, and DOS ends a file with Ctrl-Z.
        ReadOnlySpan<char> line = text.Trim("\ufeff\u001a\0");
        if (line.Contains('\0'))
        {
            throw new InputException($"{origin} is not text, {FileFormats.BinaryNames}. Save it as one of those.");
        }

        if (text.Length > maxLength)
        {
            string limit = Invariant($"the limit of {maxLength:N0} characters");
            string advice =
                maxLength == ReadLimits.MaxLineLength ? " If each line is one variable, give --transpose." : "";
            throw new InputException(
                Invariant($"{origin}, line {number}: the line is longer than {limit}.{advice}")
            ).NamingFlags();
        }

        return new string(line);
    }
}
