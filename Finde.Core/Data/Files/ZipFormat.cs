using System.IO.Compression;
using System.IO.Hashing;
using Finde.Core.Text;

namespace Finde.Core.Data.Files;

/// <summary>The formats that are zip archives: .xlsx and .npz.</summary>
internal sealed class ZipFormat : IFileFormat
{
    public bool Matches(ReadOnlySpan<byte> start) => start is [(byte)'P', (byte)'K', 3, 4, ..];

    /// <summary>
    /// The archive's directory gives the sizes, and .NET never inflates an entry past its stated size.
    /// </summary>
    public long CountBytes(DataFile file) =>
        InArchive(file, archive => archive.Entries.Sum(entry => Math.Clamp(entry.Length, 0, ReadLimits.MaxBytes + 1)));

    public List<RawTable> Read(DataFile file, ReadOptions options, ReadLimits limits) =>
        InArchive(file, archive => Read(file, archive, options, limits));

    private static T InArchive<T>(DataFile file, Func<ZipArchive, T> read)
    {
        try
        {
            using var archive = new ZipArchive(file.Stream, ZipArchiveMode.Read, leaveOpen: true);
            return read(archive);
        }
        catch (InvalidDataException error)
        {
            throw new InputException($"{file.Path} is a damaged archive: {error.Message}");
        }
    }

    private static List<RawTable> Read(DataFile file, ZipArchive archive, ReadOptions options, ReadLimits limits)
    {
        VerifyChecksums(archive);
        if (archive.Entries.Any(entry => entry.FullName.StartsWith("xl/", StringComparison.Ordinal)))
        {
            file.Stream.Position = 0;
            return Workbook.Read(file.Path, file.Stream, options, limits);
        }

        List<NumericArray> arrays = [];
        foreach (
            ZipArchiveEntry entry in archive.Entries.Where(entry =>
                entry.Name.EndsWith(".npy", StringComparison.Ordinal)
            )
        )
        {
            string name = entry.Name[..^".npy".Length];
            using Stream bytes = entry.Open();
            arrays.Add(NpyReader.Read($"{file.Path}, array {name.Quoted()}", name, bytes, entry.Length, limits));
        }

        return arrays.Count > 0
            ? ArrayLayout.ToTables(
                new(file.Path, ArrayFile.NumPy),
                ArrayChoice.Filter(file.Path, arrays, array => array.Name, options),
                options
            )
            : throw new InputException($"{file.Path} is a zip archive, but neither .xlsx nor .npz. Unpack it first.");
    }

    /// <summary>ZipArchive does not check them, and a flipped bit in a number would pass for data.</summary>
    private static void VerifyChecksums(ZipArchive archive)
    {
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
    }
}
