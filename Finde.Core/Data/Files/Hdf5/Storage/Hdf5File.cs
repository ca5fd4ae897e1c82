using Finde.Core.Data.Files.Binary;
using Finde.Core.Text;

namespace Finde.Core.Data.Files.Hdf5.Storage;

/// <summary>
/// The addresses and heaps of one HDF5 file. This folder follows the HDF5 File Format Specification, version 3, and
/// refuses by name whatever part of it is not written here.
/// </summary>
internal sealed class Hdf5File : IDisposable
{
    /// <summary>An address of nothing, or a length with no limit.</summary>
    public const long Undefined = -1;

    private readonly Stream _stream;
    private readonly long _length;
    private readonly long _origin;
    private readonly long _root;
    private readonly Dictionary<long, Hdf5Object> _objects = [];
    private readonly Dictionary<long, Dictionary<long, ByteCursor>> _globalHeaps = [];
    private readonly Dictionary<string, DataFile> _neighbours = [];
    private readonly Dictionary<string, Hdf5File> _linked = [];
    private long _written;
    private long _unwritten;

    public Hdf5File(DataFile file)
    {
        (Path, _stream, _length, _origin) = (file.Path, file.Stream, file.Length, FindSignature(file.Start));
        ByteCursor.Require(_origin >= 0, "a linked file is no HDF5 file.");
        ByteCursor superblock = At(Signature.Length);
        int version = superblock.Byte();
        if (version > 3)
        {
            throw new UnreadException("is of a later version of HDF5");
        }

        AddressSize = superblock.Skip(version < 2 ? 4 : 0).Byte();
        LengthSize = superblock.Byte();

        // The trees' sizes and the flags, and then the addresses of the base, an extension and the end.
        superblock.Skip((version < 2 ? 9 + 4 * version : 1) + 3 * AddressSize);
        if (version < 2 && Address(superblock) != Undefined)
        {
            throw new UnreadException("is one part of a family of files", "Join them with h5repart.");
        }

        _root = Address(superblock.Skip(version < 2 ? AddressSize : 0));
    }

    public string Path { get; }

    public int AddressSize { get; }

    public int LengthSize { get; }

    public Hdf5Object Root => Object(_root);

    /// <summary>With the files that have been opened through it.</summary>
    public long StoredBytes => _length + _neighbours.Values.Sum(neighbour => neighbour.Length);

    private static ReadOnlySpan<byte> Signature => [0x89, (byte)'H', (byte)'D', (byte)'F', 0x0d, 0x0a, 0x1a, 0x0a];

    /// <summary>It may follow a block of the writer's own, of 512 bytes or twice as many in turn.</summary>
    /// <returns>Negative if there is none.</returns>
    public static int FindSignature(ReadOnlySpan<byte> start)
    {
        const int FirstUserBlock = 512;
        int at = start.IndexOf(Signature);
        return at == 0 || (at >= FirstUserBlock && int.IsPow2(at)) ? at : -1;
    }

    /// <summary>The fewest bytes that hold this number.</summary>
    public static int BytesFor(long number) => (int)long.Log2(number) / 8 + 1;

    public ByteCursor At(long address)
    {
        ByteCursor.Require(address >= 0, "an address is missing.");
        return new ByteCursor(_stream, _origin, _length).Skip(address);
    }

    public long Address(ByteCursor cursor) => OrUndefined(cursor, AddressSize);

    public long Length(ByteCursor cursor) => OrUndefined(cursor, LengthSize);

    public Hdf5Object Object(long address) =>
        _objects.TryGetValue(address, out Hdf5Object? known) ? known : _objects[address] = new(this, address);

    /// <summary>Counts the elements of a dataset that is about to be read, and refuses a file that is mostly hollow.</summary>
    public void Tally(long written, long unwritten)
    {
        (_written, _unwritten) = (_written + written, _unwritten + unwritten);
        if (_unwritten > Math.Max(_written, ReadLimits.HarmlessBytes / sizeof(double)))
        {
            throw new InputException(
                $"{Path} declares far more than it stores: most of its numbers were never written."
            );
        }
    }

    /// <summary>A name in a local heap.</summary>
    public string HeapText(long heap, long offset)
    {
        ByteCursor header = At(heap).Expect("HEAP").Skip(4 + 2 * LengthSize);
        return At(Address(header)).Skip(offset).TerminatedText();
    }

    /// <summary>What an element of variable length points to: it is a count, a global heap and an index there.</summary>
    public byte[] VariableData(ReadOnlySpan<byte> element)
    {
        var pointer = new ByteCursor(element.ToArray());
        (long count, long address, long index) = (pointer.Integer(4), Address(pointer), pointer.Integer(4));
        if (count == 0)
        {
            return [];
        }

        if (!_globalHeaps.TryGetValue(address, out Dictionary<long, ByteCursor>? heap))
        {
            _globalHeaps[address] = heap = ReadGlobalHeap(address);
        }

        return heap[index].Copy().Bytes(heap[index].Remaining);
    }

    public Hdf5File Linked(string name) =>
        _linked.TryGetValue(name, out Hdf5File? known) ? known : _linked[name] = new(Neighbour(name));

    /// <summary>
    /// A file that this one names. It must be a plain file in the same folder, since a file from elsewhere could
    /// otherwise make Finde read, and upload, anything that its user may.
    /// </summary>
    public DataFile Neighbour(string name)
    {
        if (_neighbours.TryGetValue(name, out DataFile? known))
        {
            return known;
        }

        string folder = new FileInfo(Path).DirectoryName!;
        var target = new FileInfo(System.IO.Path.GetFullPath(name, folder));
        if (target.DirectoryName != folder || target.LinkTarget is not null)
        {
            throw new UnreadException($"lies in the external file {name.Quoted()} outside its folder", "Copy it in.");
        }

        return _neighbours[name] = target is { Exists: true, Length: > 0 }
            ? DataFile.Open(target.FullName)
            : throw new UnreadException($"lies in the missing external file {name.Quoted()}");
    }

    public void Dispose()
    {
        foreach (IDisposable opened in _linked.Values.Concat<IDisposable>(_neighbours.Values))
        {
            opened.Dispose();
        }
    }

    private static long OrUndefined(ByteCursor cursor, int size) =>
        cursor.Integer(size) is var value && size < sizeof(long) && value == (1L << 8 * size) - 1 ? Undefined : value;

    /// <summary>Each object has an index, a count of references and a size. The index 0 marks the free space.</summary>
    private Dictionary<long, ByteCursor> ReadGlobalHeap(long address)
    {
        const int HeaderBytes = 16;
        ByteCursor objects = At(address).Take(Length(At(address).Expect("GCOL").Skip(4))).Skip(HeaderBytes);
        Dictionary<long, ByteCursor> heap = [];
        while (objects.Remaining >= HeaderBytes)
        {
            ByteCursor header = objects.Take(HeaderBytes);
            (long index, long size) = (header.Integer(2), Length(header.Skip(6)));
            if (index == 0)
            {
                break;
            }

            heap[index] = objects.Take(size);
            objects.SkipPadding(size, 8);
        }

        return heap;
    }
}
