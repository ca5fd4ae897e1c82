using Finde.Core.Data.Files.Binary;

namespace Finde.Core.Data.Files.Hdf5.Storage;

/// <summary>Lists the entries of the two chunk indexes that are arrays, each with its place in the array.</summary>
internal static class PagedArrays
{
    private const int ChecksumBytes = 4;

    /// <summary>One block of entries, for a dataset that has a limit along every axis.</summary>
    public static IEnumerable<(long Place, ByteCursor Entry)> Fixed(Hdf5File file, long address)
    {
        ByteCursor header = file.At(address).Expect("FAHD").Skip(2);
        var pages = new Pages(EntryBytes: header.Byte(), Length: 1L << header.Byte());
        (long count, long blockAddress) = (file.Length(header), file.Address(header));
        if (blockAddress == Hdf5File.Undefined)
        {
            return [];
        }

        ByteCursor block = Block(file, blockAddress, "FADB");
        byte[] written = block.Bytes(pages.BitmapBytes(count));
        return pages.Entries(block, first: 0, count, written, firstBit: 0);
    }

    /// <summary>
    /// For a dataset with one unlimited axis. The index block has the first few entries. Rows of data blocks follow, in
    /// which the number of blocks and their length double in turn. The index block points to the blocks of the first
    /// rows, and to a secondary block for each later row.
    /// </summary>
    public static IEnumerable<(long Place, ByteCursor Entry)> Extensible(Hdf5File file, long address)
    {
        ByteCursor header = file.At(address).Expect("EAHD").Skip(2);
        (int entryBytes, int placeBits, int inIndex) = (header.Byte(), header.Byte(), header.Byte());
        (int firstBlockLength, int firstSecondaryLength) = (header.Byte(), header.Byte());
        var pages = new Pages(entryBytes, Length: 1L << header.Byte());
        long indexAddress = file.Address(header.Skip(6 * file.LengthSize));
        if (indexAddress == Hdf5File.Undefined)
        {
            yield break;
        }

        ByteCursor index = Block(file, indexAddress, "EAIB");
        long place = 0;
        for (; place < inIndex; place++)
        {
            yield return (place, index.Take(entryBytes));
        }

        int placeBytes = (placeBits + 7) / 8;
        HashSet<long> visited = [];
        for (int row = 0; row <= placeBits - int.Log2(firstBlockLength); row++)
        {
            (long blocks, long length) = (1L << (row / 2), (long)firstBlockLength << ((row + 1) / 2));
            ByteCursor? pointers = index;
            byte[] written = [];
            if (row >= 2 * int.Log2(firstSecondaryLength))
            {
                long secondary = file.Address(index);
                pointers = secondary == Hdf5File.Undefined ? null : Block(file, secondary, "EASB").Skip(placeBytes);
                written = pointers?.Bytes(blocks * pages.BitmapBytes(length)) ?? [];
            }

            for (long i = 0; pointers is not null && i < blocks; i++)
            {
                if (file.Address(pointers) is var data and not Hdf5File.Undefined)
                {
                    ByteCursor.Require(visited.Add(data), "an index has a loop.");
                    ByteCursor block = Block(file, data, "EADB").Skip(placeBytes);
                    foreach (
                        var entry in pages.Entries(
                            block,
                            place + i * length,
                            length,
                            written,
                            i * length / pages.Length
                        )
                    )
                    {
                        yield return entry;
                    }
                }
            }

            place += blocks * length;
        }
    }

    /// <summary>After its version, its client and its header's address.</summary>
    private static ByteCursor Block(Hdf5File file, long address, string signature) =>
        file.At(address).Expect(signature).Skip(2 + file.AddressSize);

    /// <summary>A block longer than a page is cut into pages, and a bit for each says whether it was written.</summary>
    private sealed record Pages(int EntryBytes, long Length)
    {
        public long BitmapBytes(long count) => count > Length ? ((count + Length - 1) / Length + 7) / 8 : 0;

        public IEnumerable<(long Place, ByteCursor Entry)> Entries(
            ByteCursor block,
            long first,
            long count,
            byte[] written,
            long firstBit
        )
        {
            bool isPaged = count > Length;
            for (long start = 0; start < count; start += Length)
            {
                long length = Math.Min(Length, count - start);
                long bit = firstBit + start / Length;
                if (isPaged && (written[bit / 8] & (0x80 >> (int)(bit % 8))) == 0)
                {
                    continue;
                }

                // The block's own checksum, and each earlier page's, come before it.
                long checksums = isPaged ? start / Length + 1 : 0;
                ByteCursor page = block.Copy().Skip(start * EntryBytes + checksums * ChecksumBytes);
                for (long i = 0; i < length; i++)
                {
                    yield return (first + start + i, page.Take(EntryBytes));
                }
            }
        }
    }
}
