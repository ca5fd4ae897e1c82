using System.IO.Compression;
using System.IO.Hashing;
using System.Text;
using Finde.Core.Text;

namespace Finde.Core.Data.Files;

/// <summary>Hands a file to its reader. Its first bytes, not its name, say what it is.</summary>
internal static class FileFormats
{
    /// <summary>Counts the file against the limits without reading it. An archive's directory gives the sizes, and .NET never inflates an entry past its stated size.</summary>
    public static void CountBytes(string file, ReadLimits limits)
    {
        using FileStream stream = Open(file, out byte[] start);
        limits.AddBytes(
            file,
            IsZip(start)
                ? InArchive(file, stream, archive =>
                    archive.Entries.Sum(entry => Math.Clamp(entry.Length, 0, ReadLimits.MaxBytes + 1))
                )
                : stream.Length
        );
    }

    public static List<RawTable> Read(string file, ReadOptions options, ReadLimits limits)
    {
        using FileStream stream = Open(file, out byte[] start);
        List<RawTable> tables = start switch
        {
            _ when IsZip(start) => InArchive(file, stream, archive =>
                ReadArchive(file, stream, archive, options, limits)
            ),
            _ when start.AsSpan().StartsWith(NpyArray.Magic) => ArrayLayout.ToTables(
                file,
                [NpyArray.Read(file, "", stream, stream.Length, limits)],
                options
            ),
            [0x1f, 0x8b, ..] => throw new InputException($"{file} is compressed with gzip. Unpack it first."),
            [0xd0, 0xcf, 0x11, 0xe0, ..] => throw new InputException(
                $"{file} is an old or encrypted Excel file. Save it as .xlsx or .csv."
            ),
            [0x80, >= 2 and <= 5, ..] => throw new InputException(
                $"{file} is a Python pickle, which is never loaded. Save it with numpy.save or as .csv."
            ),
            _ => ReadText(file, stream, TextFile.Guess(start), options, limits),
        };
        return tables.Count > 0 ? tables : throw new InputException($"{file} has no rows of numbers.");
    }

    private static bool IsZip(byte[] start) => start is [(byte)'P', (byte)'K', 3, 4, ..];

    private static FileStream Open(string file, out byte[] start)
    {
        FileStream stream = TextFile.OpenRead(file);
        if (!stream.CanSeek)
        {
            stream.Dispose();
            throw new InputException($"{file} is a pipe or a device. Save the data to a file first.");
        }

        start = new byte[Math.Min(stream.Length, 1 << 16)];
        RandomAccess.Read(stream.SafeFileHandle, start, 0);
        return stream;
    }

    private static T InArchive<T>(string file, Stream stream, Func<ZipArchive, T> read)
    {
        try
        {
            using var archive = new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true);
            return read(archive);
        }
        catch (InvalidDataException error)
        {
            throw new InputException($"{file} is a damaged archive: {error.Message}");
        }
    }

    private static List<RawTable> ReadText(
        string file,
        FileStream stream,
        Encoding encoding,
        ReadOptions options,
        ReadLimits limits
    ) =>
        DelimitedText.Read(
            file,
            TextLines.Of(file, stream, encoding),
            dialect => $"text with {dialect.Description}",
            options,
            limits
        )
            is { } table
            ? [table]
            : [];

    private static List<RawTable> ReadArchive(
        string file,
        Stream stream,
        ZipArchive archive,
        ReadOptions options,
        ReadLimits limits
    )
    {
        // ZipArchive does not check the checksums, and a flipped bit in a number would pass for data.
        foreach (ZipArchiveEntry entry in archive.Entries)
        {
            using Stream bytes = entry.Open();
            var checksum = new Crc32();
            checksum.Append(bytes);
            if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
            {
                throw new InvalidDataException($"the checksum of {entry.Name.Quoted()} does not match.");
            }
        }

        if (archive.Entries.Any(entry => entry.FullName.StartsWith("xl/", StringComparison.Ordinal)))
        {
            stream.Position = 0;
            return Workbook.Read(file, stream, options, limits);
        }

        ZipArchiveEntry[] entries =
        [
            .. archive.Entries.Where(entry => entry.Name.EndsWith(".npy", StringComparison.Ordinal)),
        ];
        return entries.Length == 0
            ? throw new InputException($"{file} is a zip archive, but neither .xlsx nor .npz. Unpack it first.")
            : ArrayLayout.ToTables(
                file,
                [
                    .. entries.Select(entry =>
                    {
                        using Stream bytes = entry.Open();
                        return NpyArray.Read(
                            $"{file}, array {entry.Name[..^4].Quoted()}",
                            entry.Name[..^4],
                            bytes,
                            entry.Length,
                            limits
                        );
                    }),
                ],
                options
            );
    }
}
