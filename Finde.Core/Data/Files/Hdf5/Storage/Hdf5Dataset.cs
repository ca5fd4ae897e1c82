using Finde.Core.Data.Files.Binary;
using static System.FormattableString;

namespace Finde.Core.Data.Files.Hdf5.Storage;

/// <summary>The lengths of an array's axes, and how far each may grow.</summary>
internal sealed record Dataspace(int[] Shape, long[] MaxShape)
{
    public static Dataspace Read(Hdf5File file, ByteCursor message)
    {
        const int Null = 2;
        (int version, int rank, bool hasMax) = (message.Byte(), message.Byte(), (message.Byte() & 1) != 0);
        bool isNull = message.Byte() == Null && version > 1;
        message.Skip(version == 1 ? 4 : 0);
        long[] Lengths() => [.. Enumerable.Range(0, rank).Select(_ => file.Length(message))];

        long[] lengths = isNull ? [0] : Lengths();
        return new([.. lengths.Select(Entry.Length)], hasMax ? Lengths() : lengths);
    }
}

/// <summary>One dataset of an HDF5 file. Its elements are not read until they are asked for.</summary>
internal sealed class Hdf5Dataset
{
    // The classes of layout.
    private const int Compact = 0;
    private const int Contiguous = 1;
    private const int Chunked = 2;
    private const int Virtual = 3;

    private const int LastLayoutVersion = 5;

    private readonly Hdf5Object _header;
    private readonly Hdf5File _file;
    private readonly Dataspace _space;

    /// <summary>Null if no room was ever set aside for it.</summary>
    private readonly Func<byte[]>? _read;

    public Hdf5Dataset(Hdf5Object header)
    {
        (_header, _file) = (header, header.File);
        _space = Dataspace.Read(_file, Required(MessageType.Dataspace));
        Type = Datatypes.Read(_file, Required(MessageType.Datatype));
        _read = FindStorage();
    }

    public ElementType Type { get; }

    public int[] Shape => _space.Shape;

    public bool IsBlank => _read is null;

    /// <summary>How many of its elements were never written, and so hold the fill value. Known once it is read.</summary>
    public long Unwritten { get; private set; }

    public int Count => Shape.Aggregate(1, (product, size) => checked(product * size));

    public string Text(string attribute) => _header.Text(attribute);

    public Elements Elements() => new(Bytes(), Count, Type.Size);

    /// <summary>All of its elements, with the last axis the fastest.</summary>
    public byte[] Bytes() => _read?.Invoke() ?? Filled(stored: 0);

    private Func<byte[]>? FindStorage()
    {
        int Size() => checked(Count * Type.Size);

        ByteCursor layout = Required(MessageType.Layout);
        int version = layout.Byte();

        // The first two versions give a rank and reserved bytes for every class.
        int? rank = version < 3 ? layout.Byte() : null;
        int kind = layout.Byte();
        layout.Skip(version < 3 ? 5 : 0);
        switch (version > LastLayoutVersion ? -1 : kind)
        {
            case Compact:
                layout.Skip(rank is null ? 2 : 4 * rank.Value + 4);
                return () => layout.Copy().Bytes(Size());
            case Contiguous when _header.Message(MessageType.ExternalFiles) is { } list:
                ByteCursor[] parts = OpenExternal(list);
                return () => Join(parts, Size());
            case Contiguous:
                long address = _file.Address(layout);
                return address == Hdf5File.Undefined ? null : () => _file.At(address).Bytes(Size());
            case Chunked:
                var index = new ChunkIndex(_file, layout, version, rank, _space, Type.Size);
                return index.IsEmpty ? null : () => Assemble(index);
            case Virtual:
                throw new UnreadException("is a virtual dataset", "Read the files that it is made from.");
            default:
                throw new UnreadException(Invariant($"has a layout of class {kind} and version {version}"));
        }
    }

    private static byte[] Join(ByteCursor[] parts, int size)
    {
        ByteCursor.Require(parts.Sum(part => part.Remaining) >= size, "its external storage is cut short.");
        var bytes = new byte[size];
        int done = 0;
        foreach (ByteCursor part in parts)
        {
            int count = (int)Math.Min(part.Remaining, size - done);
            part.Copy().Read(bytes.AsSpan(done, count));
            done += count;
        }

        return bytes;
    }

    private ByteCursor Required(MessageType type) =>
        _header.Message(type) ?? throw new InvalidDataException($"a dataset has no {type} message.");

    /// <summary>The parts of other files that hold its bytes.</summary>
    private ByteCursor[] OpenExternal(ByteCursor list)
    {
        (int count, long heap) = ((int)list.Skip(6).Integer(2), _file.Address(list));
        ByteCursor Part(int index)
        {
            DataFile other = _file.Neighbour(_file.HeapText(heap, _file.Length(list)));
            ByteCursor rest = new ByteCursor(other.Stream, 0, other.Length).Skip(_file.Length(list));
            long size = _file.Length(list);

            // Only the last part may be shorter than it says, or the later ones would be shifted.
            return index == count - 1 && (size < 0 || size > rest.Remaining) ? rest : rest.Take(size);
        }

        return [.. Enumerable.Range(0, count).Select(Part)];
    }

    private byte[] Assemble(ChunkIndex index)
    {
        var filters = new FilterPipeline(_header.Message(MessageType.Filters));
        Chunk[] chunks = [.. index.Chunks(isFiltered: !filters.IsEmpty)];
        long[] Extent(Chunk chunk) =>
            [.. Shape.Select((size, axis) => Math.Min(index.Lengths[axis], size - chunk.Start[axis]))];

        chunks = Array.FindAll(chunks, chunk => Extent(chunk).All(length => length > 0));
        long stored = chunks.Sum(chunk => Extent(chunk).Aggregate(1L, (product, length) => product * length));
        ReadLimits.CheckStored(_file.Path, (double)chunks.Length * index.ChunkBytes, _file.StoredBytes);
        byte[] bytes = Filled(stored);
        foreach (Chunk chunk in chunks)
        {
            long[] extent = Extent(chunk);
            bool isRaw = !index.FiltersEdges && !extent.SequenceEqual(index.Lengths);
            byte[] packed = _file.At(chunk.Address).Bytes(chunk.Size);
            byte[] own = filters.Undo(packed, isRaw ? uint.MaxValue : chunk.SkippedFilters, index.ChunkBytes);

            // Copies the chunk's lines along the last axis.
            void Copy(int axis, long from, long to)
            {
                (from, to) = (from * index.Lengths[axis], to * Shape[axis] + chunk.Start[axis]);
                if (axis == Shape.Length - 1)
                {
                    Array.Copy(own, from * Type.Size, bytes, to * Type.Size, extent[axis] * Type.Size);
                    return;
                }

                for (int i = 0; i < extent[axis]; i++)
                {
                    Copy(axis + 1, from + i, to + i);
                }
            }

            Copy(0, 0, 0);
        }

        return bytes;
    }

    /// <summary>Room for every element, with the fill value in each unless all are stored.</summary>
    private byte[] Filled(long stored)
    {
        Unwritten = Count - stored;
        ByteCursor.Require(Unwritten >= 0, "its chunks overlap.");
        _file.Tally(stored, Unwritten);
        var bytes = new byte[Count * Type.Size];
        byte[] fill = Unwritten > 0 ? FillValue() : [];
        for (int at = 0; fill.Length > 0 && at < bytes.Length; at += fill.Length)
        {
            fill.CopyTo(bytes, at);
        }

        return bytes;
    }

    /// <summary>Empty for the default, which is zero.</summary>
    private byte[] FillValue()
    {
        const int DefinedFlag = 0x20;
        ByteCursor? value = _header.Message(MessageType.OldFillValue);
        if (_header.Message(MessageType.FillValue) is { } message)
        {
            bool isDefined = message.Byte() < 3 ? message.Skip(2).Byte() != 0 : (message.Byte() & DefinedFlag) != 0;
            value = isDefined ? message : null;
        }

        return value?.Integer(4) == Type.Size ? value.Bytes(Type.Size) : [];
    }
}
