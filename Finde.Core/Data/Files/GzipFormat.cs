using System.Buffers.Binary;
using System.IO.Compression;
using Finde.Core.Text;
using ICSharpCode.SharpZipLib;
using ICSharpCode.SharpZipLib.GZip;

namespace Finde.Core.Data.Files;

/// <summary>Text or one NumPy array, compressed with gzip.</summary>
internal sealed class GzipFormat : IFileFormat
{
    private static readonly IFileFormat[] Inner = [new NpyFormat(), new TextFormat()];

    public bool Matches(ReadOnlySpan<byte> start) => start is [0x1f, 0x8b, ..];

    /// <summary>The size that the file states cannot be trusted, so it is unpacked once without being kept.</summary>
    public long CountBytes(DataFile file)
    {
        try
        {
            using GZipStream quick = Unpack(file);
            long count = Count(quick);
            if (count > ReadLimits.MaxBytes || (uint)count == StatedSize(file))
            {
                return count;
            }

            // It has several members, or is cut short. .NET would pass over the second in silence.
            file.Stream.Position = 0;
            using var strict = new GZipInputStream(file.Stream) { IsStreamOwner = false };
            return Count(strict);
        }
        catch (Exception error) when (error is InvalidDataException or SharpZipBaseException or EndOfStreamException)
        {
            throw new InputException($"{file.Path} is a damaged gzip file: {error.Message.FirstLine()}");
        }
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

    /// <summary>It stops once it is past the limit.</summary>
    private static long Count(Stream stream)
    {
        var buffer = new byte[1 << 20];
        long count = 0;
        for (int read; count <= ReadLimits.MaxBytes && (read = stream.Read(buffer)) > 0; )
        {
            count += read;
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
