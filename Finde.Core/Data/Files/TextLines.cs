using System.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

internal static class TextLines
{
    /// <summary>
    /// A file's lines, in any encoding and with any line ends. A line past the limit is refused before it fills the
    /// memory.
    /// </summary>
    public static IEnumerable<string> Of(string origin, Stream stream, Encoding encoding)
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
                    yield return Line(buffer, start, length, origin, ++number);
                }
            }

            Array.Copy(buffer, start, buffer, 0, filled -= start);
            if (filled > ReadLimits.MaxLineLength)
            {
                Line(buffer, 0, filled, origin, number + 1);
            }
        }

        yield return Line(buffer, 0, filled, origin, number + 1);
    }

    private static string Line(char[] buffer, int start, int length, string origin, int number)
    {
        // Joined files keep their byte-order marks, and DOS ends a file with Ctrl-Z.
        ReadOnlySpan<char> line = buffer.AsSpan(start, length).Trim("\ufeff\u001a\0");
        if (line.Contains('\0'))
        {
            throw new InputException($"{origin} is not text, .xlsx, .npy or .npz. Save it as one of those.");
        }

        if (length > ReadLimits.MaxLineLength)
        {
            string limit = Invariant($"the limit of {ReadLimits.MaxLineLength:N0} characters");
            throw new InputException(Invariant($"{origin}, line {number}: the line is longer than {limit}."));
        }

        return new string(line);
    }
}
