using System.Text;
using System.Text.Unicode;

namespace Finde.Core.Text;

/// <summary>Reads text however an editor or an instrument saved it.</summary>
internal static class TextFile
{
    /// <summary>The whole of a small file.</summary>
    public static string Read(string path, int maxBytes)
    {
        var buffer = new byte[maxBytes + 1];
        using FileStream stream = OpenRead(path);
        int length = stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        if (length > maxBytes)
        {
            throw new InputException($"{path} is larger than the limit of {maxBytes >> 20} MiB.");
        }

        using var reader = new StreamReader(
            new MemoryStream(buffer, 0, length),
            Guess(buffer.AsSpan(0, length)),
            detectEncodingFromByteOrderMarks: true
        );
        return reader.ReadToEnd();
    }

    public static FileStream OpenRead(string path)
    {
        try
        {
            // A spreadsheet or a logger may still have the file open.
            return new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException(
                $"{path} cannot be read: "
                    + $"{(Directory.Exists(path) ? "it is a folder." : File.Exists(path) ? error.Message : "there is no such file.")}"
            );
        }
    }

    /// <summary>
    /// The encoding of text with no byte-order mark, from its start: UTF-32, UTF-16, UTF-8, or else Windows-1252.
    /// </summary>
    public static Encoding Guess(ReadOnlySpan<byte> start) =>
        start switch
        {
            [not 0, 0, 0, 0, ..] => Encoding.UTF32,
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,

            // The sample may end in the middle of a character.
            _ when Utf8.ToUtf16(
                    start,
                    new char[start.Length],
                    out _,
                    out _,
                    replaceInvalidSequences: false,
                    isFinalBlock: false
                ) != System.Buffers.OperationStatus.InvalidData => Encoding.UTF8,
            _ => CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
        };
}
