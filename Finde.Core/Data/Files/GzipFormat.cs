using System.Buffers.Binary;
using System.IO.Compression;
using Finde.Core.Data.Files.Binary;
using ICSharpCode.SharpZipLib.GZip;

namespace Finde.Core.Data.Files;

/// <summary>Text or one NumPy array, compressed with gzip.</summary>
internal sealed class GzipFormat : IFileFormat
{
    private static readonly IFileFormat[] Inner = [new NpyFormat(), new TextFormat()];

    public string Broken => "a damaged gzip file";

    public bool Matches(ReadOnlySpan<byte> start) => start is [0x1f, 0x8b, ..];

    /// <summary>
    /// The size that the file states is only that of its last member, modulo 4 GiB. So unless that is already too much,
    /// the file is unpacked once without being kept.
    /// </summary>
    public long CountBytes(DataFile file)
    {
        uint stated = StatedSize(file);
        if (stated > ReadLimits.MaxBytes && stated <= ReadLimits.MaxUnpacked(file.Length))
        {
            string limit = FormattableString.Invariant($"the limit of {ReadLimits.MaxBytes >> 30} GiB, uncompressed");
            throw new InputException($"{file.Path} is past {limit}, or else is cut short.");
        }

        using GZipStream quick = Unpack(file);
        long count = Count(file, quick);
        if (count > ReadLimits.MaxBytes || count == stated)
        {
            return count;
        }

        // It has several members, or is cut short. .NET would pass over the second in silence.
        file.Stream.Position = 0;
        using var strict = new GZipInputStream(file.Stream) { IsStreamOwner = false };
        return Count(file, strict);
    }

    public List<RawTable> Read(DataFile file, ReadOptions options, ReadLimits limits)
    {
        var start = new byte[DataFile.StartBytes];
        using (GZipStream peek = Unpack(file))
        {
            start = start[..peek.ReadAtLeast(start, start.Length, throwOnEndOfStream: false)];
        }

        using var unpacked = new DataFile(file.Path, Unpack(file), start);
        return Inner.First(format => format.Matches(start)).Read(unpacked, options, limits);
    }

    private static GZipStream Unpack(DataFile file)
    {
        file.Stream.Position = 0;
        return new GZipStream(file.Stream, CompressionMode.Decompress, leaveOpen: true);
    }

    /// <summary>It stops once it is past a limit.</summary>
    private static long Count(DataFile file, Stream stream)
    {
        var buffer = new byte[1 << 20];
        long count = 0;
        for (int read; count <= ReadLimits.MaxBytes && (read = stream.Read(buffer)) > 0; )
        {
            count += read;
            ReadLimits.CheckStored(file.Path, count, file.Length);
        }

        return count;
    }

    private static uint StatedSize(DataFile file)
    {
        Span<byte> size = stackalloc byte[sizeof(uint)];
        file.Stream.Position = Math.Max(0, file.Stream.Length - size.Length);
        file.Stream.ReadExactly(size);
        return BinaryPrimitives.ReadUInt32LittleEndian(size);
    }
}
