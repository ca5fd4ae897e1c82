using System.Buffers.Binary;
using System.IO.Compression;
using Finde.Core.Data.Files.Binary;
using Finde.Core.Text;
using ICSharpCode.SharpZipLib.BZip2;
using static System.FormattableString;

namespace Finde.Core.Data.Files.Hdf5.Storage;

/// <summary>The filters that a dataset's chunks went through. One that is not known here is refused by name.</summary>
internal sealed class FilterPipeline
{
    /// <summary>Room for what one filter adds to a chunk before the next packs it: a header, or a checksum.</summary>
    private const int MaxOverhead = 64;

    /// <summary>The library's own filters have lower numbers, and may be stored with no name.</summary>
    private const int FirstPlugin = 256;

    private readonly List<Filter> _filters = [];

    public FilterPipeline(ByteCursor? message)
    {
        if (message is null)
        {
            return;
        }

        (bool isOld, int count) = (message.Byte() == 1, message.Byte());
        message.Skip(isOld ? 6 : 0);
        for (int i = 0; i < count; i++)
        {
            long id = message.Integer(2);
            long nameBytes = isOld || id >= FirstPlugin ? message.Integer(2) : 0;
            int values = (int)message.Skip(2).Integer(2);
            string name = message.Text(nameBytes);
            _filters.Add(Find(id, name, [.. Enumerable.Range(0, values).Select(_ => (uint)message.Integer(4))]));
            message.SkipPadding(4 * values, isOld ? 8 : 1);
        }
    }

    /// <param name="room">The most bytes that it may give.</param>
    private delegate byte[] Filter(byte[] bytes, int room);

    public bool IsEmpty => _filters.Count == 0;

    /// <param name="skipped">A bit for each filter that was not applied, as where it would not have saved space.</param>
    public byte[] Undo(byte[] bytes, uint skipped, long chunkBytes)
    {
        for (int i = _filters.Count - 1; i >= 0; i--)
        {
            bytes = (skipped >> i & 1) == 0 ? _filters[i](bytes, checked((int)chunkBytes + MaxOverhead)) : bytes;
        }

        ByteCursor.Require(bytes.Length == chunkBytes, "a chunk has the wrong size.");
        return bytes;
    }

    /// <summary>By the numbers that the HDF Group has registered.</summary>
    private static Filter Find(long id, string name, uint[] settings) =>
        id switch
        {
            1 => Unpacking(packed => new ZLibStream(packed, CompressionMode.Decompress)),
            2 => (bytes, _) => Unshuffle(bytes, (int)settings[0]),
            3 => (bytes, _) => WithoutFletcher32(bytes),
            4 => throw Unknown("szip"),
            5 => throw Unknown("nbit"),
            6 => new ScaleOffset(settings).Undo,
            307 => Unpacking(packed => new BZip2InputStream(packed)),
            32000 => Lzf,
            32015 => Unpacking(packed => new ZstdSharp.DecompressionStream(packed)),
            _ => throw Unknown(Invariant($"{name.Split(';')[0].Quoted()} (number {id})")),
        };

    private static UnreadException Unknown(string name) =>
        new($"is stored with the filter {name}", "Save it with gzip, or convert it with h5repack -f GZIP=4.");

    private static Filter Unpacking(Func<Stream, Stream> open) =>
        (bytes, room) =>
        {
            using Stream stream = open(new MemoryStream(bytes));
            byte[] unpacked = GC.AllocateUninitializedArray<byte>(room);
            return unpacked[..stream.ReadAtLeast(unpacked, room, throwOnEndOfStream: false)];
        };

    /// <summary>All of the elements' first bytes were stored first, then their second bytes, and so on.</summary>
    private static byte[] Unshuffle(byte[] bytes, int size)
    {
        byte[] plain = [.. bytes];
        int count = bytes.Length / size;
        for (int part = 0; part < size && count > 0; part++)
        {
            for (int i = 0; i < count; i++)
            {
                plain[i * size + part] = bytes[part * count + i];
            }
        }

        return plain;
    }

    /// <summary>The checksum is two running sums of big-endian 16-bit words, in ones' complement.</summary>
    private static byte[] WithoutFletcher32(byte[] bytes)
    {
        const int Modulus = ushort.MaxValue;
        byte[] data = bytes[..^sizeof(uint)];
        (int first, int second) = (0, 0);
        for (int at = 0; at < data.Length; at += 2)
        {
            first = (first + (data[at] << 8) + (at + 1 < data.Length ? data[at + 1] : 0)) % Modulus;
            second = (second + first) % Modulus;
        }

        uint stated = BinaryPrimitives.ReadUInt32LittleEndian(bytes.AsSpan(data.Length));
        bool matches = (stated & Modulus) % Modulus == first && (stated >> 16) % Modulus == second;
        ByteCursor.Require(matches, "a chunk's checksum does not match.");
        return data;
    }

    /// <summary>Each control byte begins a run of literal bytes, or a copy of earlier output.</summary>
    private static byte[] Lzf(byte[] bytes, int room)
    {
        const int LongCopy = 7;
        var plain = new byte[room];
        int done = 0;
        for (int at = 0; at < bytes.Length; )
        {
            (int length, int low) = int.DivRem(bytes[at++], 32);
            if (length == 0)
            {
                Array.Copy(bytes, at, plain, done, low + 1);
                (at, done) = (at + low + 1, done + low + 1);
                continue;
            }

            length += 2 + (length == LongCopy ? bytes[at++] : 0);
            int distance = (low << 8) + bytes[at++] + 1;
            for (int end = done + length; done < end; done++)
            {
                plain[done] = plain[done - distance];
            }
        }

        return plain[..done];
    }
}
