using Finde.Core.Text;

namespace Finde.Core.Data.Files;

/// <summary>A file that is open for reading.</summary>
/// <param name="Start">Its first bytes, which tell its format and its encoding.</param>
internal sealed record DataFile(string Path, Stream Stream, byte[] Start) : IDisposable
{
    /// <summary>Enough text for a legacy code page to show itself.</summary>
    public const int StartBytes = 1 << 16;

    /// <summary>Its size, unpacked. For a compressed one, only the limit on that is known.</summary>
    public long Length => Stream.CanSeek ? Stream.Length : ReadLimits.MaxBytes;

    public static DataFile Open(string path)
    {
        FileStream stream = TextFile.OpenRead(path);
        if (!stream.CanSeek)
        {
            stream.Dispose();
            throw new InputException($"{path} is a pipe or a device. Save the data to a file first.");
        }

        var start = new byte[Math.Min(stream.Length, StartBytes)];
        RandomAccess.Read(stream.SafeFileHandle, start, 0);
        return new(path, stream, start);
    }

    public void Dispose() => Stream.Dispose();
}

/// <summary>One file format. <see cref="FileFormats"/> lists them.</summary>
internal interface IFileFormat
{
    /// <summary>What a file that its reader fails on is called. Null if the reader words all of its own faults.</summary>
    string? Broken => null;

    bool Matches(ReadOnlySpan<byte> start);

    /// <summary>Its size once unpacked, found without reading it.</summary>
    long CountBytes(DataFile file) => file.Stream.Length;

    /// <summary>Empty if it has no rows of numbers.</summary>
    List<RawTable> Read(DataFile file, ReadOptions options, ReadLimits limits);
}
