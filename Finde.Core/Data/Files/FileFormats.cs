using Finde.Core.Data.Files.Binary;
using Finde.Core.Data.Files.Hdf5;
using Finde.Core.Text;

namespace Finde.Core.Data.Files;

/// <summary>Hands a file to its reader. Its first bytes, not its name, say what it is.</summary>
internal static class FileFormats
{
    public const string BinaryNames = ".xlsx, .npy, .npz, .mat, HDF5, NetCDF or Parquet";

    /// <summary>The first that matches reads the file. Anything is text, so that comes last.</summary>
    private static readonly IFileFormat[] All =
    [
        new ZipFormat(),
        new NpyFormat(),
        new GzipFormat(),
        new Hdf5Format(),
        new MatFormat(),
        new NetCdfFormat(),
        new ParquetFormat(),
        new Refused(start => start.StartsWith("ARROW1\0"u8), "is an Arrow or Feather file. Save it as Parquet."),
        new Refused(start => start.StartsWith("PARE\x15"u8), "is an encrypted Parquet file. Save it unencrypted."),
        new Refused(start => start is [0x0e, 0x03, 0x13, 0x01, ..], "is an HDF4 file. Convert it with h4toh5."),
        new Refused(MatFormat.IsLevel4, "is a MATLAB file of version 4. Save it with -v7."),
        new Refused(
            start =>
                start
                    is [(byte)'B', (byte)'Z', (byte)'h', _, 0x31, 0x41, ..]
                        or [0xfd, (byte)'7', (byte)'z', ..]
                        or [0x28, 0xb5, 0x2f, 0xfd, ..],
            "is compressed with bzip2, xz or zstd. Unpack it first, or use gzip."
        ),
        new Refused(
            start => start is [0xd0, 0xcf, 0x11, 0xe0, ..],
            "is an old or encrypted Excel file. Save it as .xlsx or .csv."
        ),
        new Refused(
            start => start is [0x80, >= 2 and <= 5, ..],
            "is a Python pickle, which is never loaded. Save it with numpy.save or as .csv."
        ),
        new TextFormat(),
    ];

    /// <summary>Counts the file against the limits without reading it.</summary>
    public static void CountBytes(string path, ReadLimits limits) =>
        limits.AddBytes(path, InFile(path, (format, file) => format.CountBytes(file)));

    public static List<RawTable> Read(string path, ReadOptions options, ReadLimits limits)
    {
        List<RawTable> tables = InFile(path, (format, file) => format.Read(file, options, limits));
        return tables.Count > 0 ? tables : throw new InputException($"{path} has no rows of numbers.");
    }

    private static T InFile<T>(string path, Func<IFileFormat, DataFile, T> read)
    {
        using var file = DataFile.Open(path);
        IFileFormat format = All.First(format => format.Matches(file.Start));
        try
        {
            return read(format, file);
        }
        catch (UnreadException why)
        {
            throw new InputException($"{path} {why.Message}");
        }
        catch (Exception error)
            when (format.Broken is not null && error is not (InputException or OutOfMemoryException))
        {
            string cause = error.GetBaseException().Message.FirstLine();
            throw new InputException($"{path} is {format.Broken}: {cause}");
        }
    }

    /// <summary>A format that is recognised only to say what to do with it.</summary>
    private sealed class Refused(Func<ReadOnlySpan<byte>, bool> matches, string advice) : IFileFormat
    {
        public bool Matches(ReadOnlySpan<byte> start) => matches(start);

        public List<RawTable> Read(DataFile file, ReadOptions options, ReadLimits limits) =>
            throw new InputException($"{file.Path} {advice}");
    }
}
