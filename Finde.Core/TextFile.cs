using System.Text;

namespace Finde.Core;

/// <summary>Reads a small text file however an editor saved it.</summary>
internal static class TextFile
{
    /// <summary>UTF-8, UTF-16 or UTF-32, with or without a byte-order mark; bytes that are not UTF-8 are taken as Windows-1252.</summary>
    public static string Read(string path, int mostBytes)
    {
        var buffer = new byte[mostBytes + 1];
        int length;
        try
        {
            using FileStream stream = File.OpenRead(path);
            length = stream.ReadAtLeast(buffer, buffer.Length, throwOnEndOfStream: false);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new InputException($"{path} cannot be read: {(Directory.Exists(path) ? "it is a folder." : error.Message)}");
        }

        if (length > mostBytes)
        {
            throw new InputException($"{path} is larger than the limit of {mostBytes >> 20} MiB.");
        }

        Encoding unmarked = buffer.AsSpan(0, length) switch
        {
            [not 0, 0, 0, 0, ..] => Encoding.UTF32,
            [not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, ..] => Encoding.BigEndianUnicode,
            var bytes when System.Text.Unicode.Utf8.IsValid(bytes) => Encoding.UTF8,
            _ => CodePagesEncodingProvider.Instance.GetEncoding(1252)!,
        };
        using var reader = new StreamReader(new MemoryStream(buffer, 0, length), unmarked, detectEncodingFromByteOrderMarks: true);
        return reader.ReadToEnd();
    }
}
