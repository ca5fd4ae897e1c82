using System.IO.Compression;
using System.IO.Hashing;
using Finde.Core.Data.Files.Binary;
using Finde.Core.Text;

namespace Finde.Core.Data.Files;

/// <summary>The formats that are zip archives: .xlsx and .npz.</summary>
internal sealed class ZipFormat : IFileFormat
{
    private const string ArrayExtension = ".npy";

    public string Broken => "a damaged or unusual archive or workbook";

    public bool Matches(ReadOnlySpan<byte> start) => start is [(byte)'P', (byte)'K', 3, 4, ..];

    /// <summary>
    /// The archive's directory gives the sizes, and .NET never inflates an entry past its stated size.
    /// </summary>
    public long CountBytes(DataFile file)
    {
        using var archive = new ZipArchive(file.Stream, ZipArchiveMode.Read, leaveOpen: true);
        return archive.Entries.Sum(entry => Math.Clamp(entry.Length, 0, ReadLimits.MaxBytes + 1));
    }

    public List<RawTable> Read(DataFile file, ReadOptions options, ReadLimits limits)
    {
        using var archive = new ZipArchive(file.Stream, ZipArchiveMode.Read, leaveOpen: true);
        if (archive.Entries.Any(entry => entry.FullName.StartsWith("xl/", StringComparison.Ordinal)))
        {
            ReadLimits.CheckStored(file.Path, CountBytes(file), file.Length);
            archive.Entries.ToList().ForEach(VerifyChecksum);
            file.Stream.Position = 0;
            return Workbook.Read(file, options, limits);
        }

        List<Entry> arrays = [.. archive.Entries.Where(IsArray).Select(Declare)];
        return arrays.Count > 0
            ? new ArrayFile(file.Path, ArrayFile.NumPy, file.Length).Read(arrays, options, limits)
            : throw new InputException($"{file.Path} is a zip archive, but neither .xlsx nor .npz. Unpack it first.");
    }

    private static bool IsArray(ZipArchiveEntry entry) => entry.Name.EndsWith(ArrayExtension, StringComparison.Ordinal);

    private static Entry Declare(ZipArchiveEntry entry)
    {
        using Stream start = entry.Open();
        var header = NpyHeader.Read(new ByteCursor(start, 0, entry.Length));
        return header.Declare(entry.FullName[..^ArrayExtension.Length], () =>
        {
            ByteCursor.Require(entry.Length == header.End, $"{entry.Name.Quoted()} is cut short, or too long.");
            VerifyChecksum(entry);
            using Stream bytes = entry.Open();
            return new ByteCursor(bytes, header.Start, entry.Length).Bytes(header.End - header.Start);
        });
    }

    /// <summary>ZipArchive does not check it, and a flipped bit in a number would pass for data.</summary>
    private static void VerifyChecksum(ZipArchiveEntry entry)
    {
        using Stream bytes = entry.Open();
        var checksum = new Crc32();
        checksum.Append(bytes);
        bool matches = checksum.GetCurrentHashAsUInt32() == entry.Crc32;
        ByteCursor.Require(matches, $"the checksum of {entry.Name.Quoted()} does not match.");
    }
}
