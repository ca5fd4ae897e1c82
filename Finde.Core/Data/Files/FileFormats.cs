using Finde.Core.Data.Files.Hdf5;

namespace Finde.Core.Data.Files;

/// <summary>Hands a file to its reader. Its first bytes, not its name, say what it is.</summary>
internal static class FileFormats
{
    public const string BinaryNames = ".xlsx, .npy, .npz, .mat, HDF5 or Parquet";

    /// <summary>The first that matches reads the file. Anything is text, so that comes last.</summary>
    private static readonly IFileFormat[] All =
    [
        new ZipFormat(),
        new NpyFormat(),
        new GzipFormat(),
        new Hdf5Format(),
        new MatFormat(),
        new ParquetFormat(),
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
    public static void CountBytes(string path, ReadLimits limits)
    {
        using var file = DataFile.Open(path);
        limits.AddBytes(path, FormatOf(file).CountBytes(file));
    }

    public static List<RawTable> Read(string path, ReadOptions options, ReadLimits limits)
    {
        using var file = DataFile.Open(path);
        List<RawTable> tables = FormatOf(file).Read(file, options, limits);
        return tables.Count > 0 ? tables : throw new InputException($"{path} has no rows of numbers.");
    }

    private static IFileFormat FormatOf(DataFile file) => All.First(format => format.Matches(file.Start));

    /// <summary>A format that is recognised only to say what to do with it.</summary>
    private sealed class Refused(Func<ReadOnlySpan<byte>, bool> matches, string advice) : IFileFormat
    {
        public bool Matches(ReadOnlySpan<byte> start) => matches(start);

        public List<RawTable> Read(DataFile file, ReadOptions options, ReadLimits limits) =>
            throw new InputException($"{file.Path} {advice}");
    }
}
