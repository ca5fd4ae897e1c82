using Finde.Core.Data.Files.Binary;
using static System.FormattableString;

namespace Finde.Core.Data.Files.Hdf5.Storage;

/// <summary>One stored block of a dataset.</summary>
/// <param name="Start">Its first element's place along each axis.</param>
/// <param name="Size">In the file, after its filters.</param>
/// <param name="SkippedFilters">A bit for each filter that was not applied to it.</param>
internal sealed record Chunk(long[] Start, long Address, long Size, uint SkippedFilters);

/// <summary>Lists the chunks that a dataset has stored, from any of HDF5's six kinds of index.</summary>
internal sealed class ChunkIndex
{
    private const int RawEdgesFlag = 1;
    private const int FilteredSingleFlag = 2;

    private readonly Hdf5File _file;
    private readonly ByteCursor _parameters;
    private readonly Dataspace _space;
    private readonly Kind _kind = Kind.BTree1;
    private readonly int _flags;
    private readonly long _address;

    /// <param name="layout">The layout message, after its class.</param>
    /// <param name="statedRank">Where the message has already given it.</param>
    public ChunkIndex(Hdf5File file, ByteCursor layout, int version, int? statedRank, Dataspace space, int elementBytes)
    {
        (_file, _space) = (file, space);
        _flags = version > 3 ? layout.Byte() : 0;

        // The element's size counts as one more axis.
        int rank = (statedRank ?? layout.Byte()) - 1;
        _address = version > 3 ? Hdf5File.Undefined : file.Address(layout);
        int lengthBytes = version > 3 ? layout.Byte() : 4;
        Lengths = [.. Enumerable.Range(0, rank).Select(_ => layout.Integer(lengthBytes))];
        ByteCursor.Require(rank == space.Shape.Length && Lengths.Min() > 0, "its chunks have an impossible shape.");
        ChunkBytes = Lengths.Aggregate((long)elementBytes, (product, length) => checked(product * length));
        _parameters = layout;
        if (version > 3)
        {
            _kind = (Kind)layout.Skip(lengthBytes).Byte();
            _parameters = layout.Take(ParameterBytes());
            _address = file.Address(layout);
        }
    }

    private enum Kind
    {
        BTree1,
        Single,
        Implicit,
        FixedArray,
        ExtensibleArray,
        BTree2,
    }

    /// <summary>Of one chunk, along each axis.</summary>
    public long[] Lengths { get; }

    /// <summary>Of one chunk, before its filters.</summary>
    public long ChunkBytes { get; }

    public bool IsEmpty => _address == Hdf5File.Undefined;

    /// <summary>Whether a chunk that reaches beyond the dataset's edge is filtered as the others are.</summary>
    public bool FiltersEdges => (_flags & RawEdgesFlag) == 0;

    public IEnumerable<Chunk> Chunks(bool isFiltered)
    {
        Chunk OfEntry((long Place, ByteCursor Entry) slot) => Read(StartAt(slot.Place), slot.Entry, isFiltered);

        IEnumerable<Chunk> chunks = _kind switch
        {
            Kind.BTree1 => BTrees.Version1(_file, _address, keyBytes: 8 * (Lengths.Length + 2)).Select(OfKey),
            Kind.Single when _parameters.Remaining > 0 =>
            [
                new(StartAt(0), _address, _file.Length(_parameters), (uint)_parameters.Integer(4)),
            ],
            Kind.Single => [new(StartAt(0), _address, ChunkBytes, 0)],
            Kind.Implicit => Implicit(),
            Kind.FixedArray => PagedArrays.Fixed(_file, _address).Select(OfEntry),
            Kind.ExtensibleArray => PagedArrays.Extensible(_file, _address).Select(OfEntry),
            _ => BTrees.Version2(_file, _address).Select(record => OfRecord(record, isFiltered)),
        };
        return chunks.Where(chunk => chunk.Address != Hdf5File.Undefined);
    }

    private int ParameterBytes() =>
        _kind switch
        {
            Kind.Single => (_flags & FilteredSingleFlag) != 0 ? _file.LengthSize + 4 : 0,
            Kind.Implicit => 0,
            Kind.FixedArray => 1,
            Kind.ExtensibleArray => 5,
            Kind.BTree2 => 6,
            _ => throw new UnreadException(Invariant($"has a chunk index of the type {(int)_kind}")),
        };

    /// <summary>How many chunks an axis has room for.</summary>
    private long Capacity(int axis) => (_space.MaxShape[axis] + Lengths[axis] - 1) / Lengths[axis];

    /// <summary>
    /// Chunks are numbered over the shape that the dataset may grow to, and not over the one that it has. The last axis
    /// is the fastest, except that an unlimited one is the slowest.
    /// </summary>
    private long[] StartAt(long place)
    {
        int slowest = Math.Max(0, _space.MaxShape.IndexOf(Hdf5File.Undefined));
        var start = new long[Lengths.Length];
        for (int axis = start.Length - 1; axis >= 0 && place > 0; axis--)
        {
            if (axis != slowest)
            {
                (place, long index) = Math.DivRem(place, Capacity(axis));
                start[axis] = index * Lengths[axis];
            }
        }

        start[slowest] = checked(place * Lengths[slowest]);
        return start;
    }

    /// <summary>Every chunk that there is room for, one after another.</summary>
    private IEnumerable<Chunk> Implicit()
    {
        int count = Enumerable
            .Range(0, Lengths.Length)
            .Aggregate(1, (all, axis) => checked((int)(all * Capacity(axis))));
        _file.At(_address).Skip(checked(count * ChunkBytes));
        return Enumerable
            .Range(0, count)
            .Select(place => new Chunk(StartAt(place), _address + place * ChunkBytes, ChunkBytes, 0));
    }

    private Chunk OfKey((ByteCursor Key, long Address) child)
    {
        (long size, uint skipped) = (child.Key.Integer(4), (uint)child.Key.Integer(4));
        return new([.. Lengths.Select(_ => child.Key.Integer(8))], child.Address, size, skipped);
    }

    /// <summary>An entry, and then its place along each axis in chunks.</summary>
    private Chunk OfRecord(ByteCursor record, bool isFiltered)
    {
        ByteCursor entry = record.Take(record.Remaining - 8 * Lengths.Length);
        return Read([.. Lengths.Select(length => checked(length * record.Integer(8)))], entry, isFiltered);
    }

    /// <summary>An address. With filters, a size and the skipped filters fill the rest of the entry.</summary>
    private Chunk Read(long[] start, ByteCursor entry, bool isFiltered) =>
        isFiltered
            ? new(start, _file.Address(entry), entry.Integer((int)entry.Remaining - 4), (uint)entry.Integer(4))
            : new(start, _file.Address(entry), ChunkBytes, 0);
}
