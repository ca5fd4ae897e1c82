using Finde.Core.Data.Files.Binary;

namespace Finde.Core.Data.Files.Hdf5.Storage;

/// <summary>
/// Where an object keeps its links or attributes once it has many. The heap's blocks form a table whose rows double in
/// size, and a block too large to hold data is such a table itself.
/// </summary>
internal sealed class FractalHeap
{
    // The kinds of id.
    private const int Managed = 0x00;
    private const int Huge = 0x10;

    private readonly Hdf5File _file;
    private readonly long _hugeTree;
    private readonly long _width;
    private readonly long _firstBlockBytes;
    private readonly long _maxDataBlockBytes;
    private readonly int _offsetBytes;
    private readonly long _root;
    private readonly bool _isRootData;

    private FractalHeap(Hdf5File file, long address)
    {
        ByteCursor header = file.At(address).Expect("FRHP").Skip(3);
        if (header.Integer(2) != 0)
        {
            throw new UnreadException("has a compressed list of names", "Rewrite it with h5repack.");
        }

        _file = file;
        _hugeTree = file.Address(header.Skip(5 + file.LengthSize));

        // The free space and the statistics lie between.
        _width = header.Skip(file.AddressSize + 9 * file.LengthSize).Integer(2);
        (_firstBlockBytes, _maxDataBlockBytes) = (file.Length(header), file.Length(header));
        _offsetBytes = (int)(header.Integer(2) + 7) / 8;
        _root = file.Address(header.Skip(2));
        _isRootData = header.Integer(2) == 0;
        ByteCursor.Require(_width > 0 && _firstBlockBytes > 0, "a heap has no size.");
    }

    /// <summary>The link messages. Each record of the index is a hash and then an id.</summary>
    public static IEnumerable<ByteCursor> Links(Hdf5File file, ByteCursor? info) =>
        Objects(file, info, orderBytes: 8, record => record.Skip(4));

    /// <summary>The attribute messages. Each record of the index is an id and then the message's flags.</summary>
    public static IEnumerable<ByteCursor> Attributes(Hdf5File file, ByteCursor? info) =>
        Objects(file, info, orderBytes: 2, record =>
        {
            ByteCursor id = record.Take(8);
            return (record.Byte() & Hdf5Object.SharedFlag) == 0 ? id : throw Hdf5Object.SharedTable;
        });

    private static IEnumerable<ByteCursor> Objects(
        Hdf5File file,
        ByteCursor? info,
        int orderBytes,
        Func<ByteCursor, ByteCursor> idOf
    )
    {
        bool tracksOrder = (info?.Skip(1).Byte() & 1) == 1;
        long address = info is null ? Hdf5File.Undefined : file.Address(info.Skip(tracksOrder ? orderBytes : 0));
        if (address == Hdf5File.Undefined)
        {
            return [];
        }

        var heap = new FractalHeap(file, address);
        return BTrees.Version2(file, file.Address(info!)).Select(idOf).Select(heap.Find);
    }

    private ByteCursor Find(ByteCursor id) =>
        id.Byte() switch
        {
            Managed => FindManaged(id.Integer(_offsetBytes)),
            Huge => FindHuge(id.Integer((int)id.Remaining)),
            _ => throw new UnreadException("has a heap with ids of another kind", "Rewrite it with h5repack."),
        };

    private ByteCursor FindManaged(long offset)
    {
        long block = _root;
        long maxBytes = long.MaxValue;
        for (bool isData = _isRootData; !isData; )
        {
            // The first two rows have blocks of the same size.
            (long row, long blockBytes) = (0, _firstBlockBytes);
            for (; offset >= checked(_width * blockBytes); row++)
            {
                offset -= _width * blockBytes;
                blockBytes *= row == 0 ? 1 : 2;
            }

            ByteCursor.Require(blockBytes < maxBytes, "a heap has a loop.");
            ByteCursor table = _file.At(block).Expect("FHIB").Skip(1 + _file.AddressSize + _offsetBytes);
            block = _file.Address(table.Skip((row * _width + offset / blockBytes) * _file.AddressSize));
            (offset, maxBytes, isData) = (offset % blockBytes, blockBytes, blockBytes <= _maxDataBlockBytes);
        }

        return _file.At(block).Expect("FHDB").Skip(offset - "FHDB".Length);
    }

    private ByteCursor FindHuge(long id) =>
        BTrees
            .Version2(_file, _hugeTree)
            .Select(record => (Address: _file.Address(record), Id: _file.Length(record.Skip(_file.LengthSize))))
            .Where(huge => huge.Id == id)
            .Select(huge => _file.At(huge.Address))
            .First();
}
