using Finde.Core.Data.Files.Binary;

namespace Finde.Core.Data.Files.Hdf5.Storage;

internal enum MessageType
{
    Dataspace = 1,
    LinkInfo = 2,
    Datatype = 3,
    OldFillValue = 4,
    FillValue = 5,
    Link = 6,
    ExternalFiles = 7,
    Layout = 8,
    Filters = 11,
    Attribute = 12,
    Continuation = 16,
    SymbolTable = 17,
    AttributeInfo = 21,

    /// <summary>The last that the specification lists. Those not named here say nothing about the values.</summary>
    CacheImage = 24,
}

/// <summary>A group, a dataset or a named type: the messages in its header, and its attributes.</summary>
internal sealed class Hdf5Object
{
    public const int SharedFlag = 0x02;
    private const int MustUnderstandFlag = 0x80;

    private readonly List<(MessageType Type, bool IsShared, ByteCursor Body)> _messages = [];

    public Hdf5Object(Hdf5File file, long address)
    {
        (File, Address) = (file, address);
        ByteCursor header = file.At(address);
        bool isOld = header.Copy().Byte() == 1;
        int flags = isOld ? 0 : header.Expect("OHDR").Skip(1).Byte();

        // Optional times and limits on attributes come before the size.
        int optional = ((flags & 0x20) != 0 ? 16 : 0) + ((flags & 0x10) != 0 ? 4 : 0);
        long size = isOld ? header.Skip(8).Integer(4) : header.Skip(optional).Integer(1 << (flags & 3));
        var blocks = new Queue<ByteCursor>([header.Skip(isOld ? 4 : 0).Take(size)]);
        int prefixBytes =
            isOld ? 8
            : (flags & 4) != 0 ? 6
            : 4;
        HashSet<long> visited = [];
        while (blocks.TryDequeue(out ByteCursor? block))
        {
            ByteCursor.Require(visited.Add(block.Position), "a header continues in a loop.");
            while (block.Remaining >= prefixBytes)
            {
                ByteCursor prefix = block.Take(prefixBytes);
                var type = (MessageType)prefix.Integer(isOld ? 2 : 1);
                ByteCursor body = block.Take(prefix.Integer(2));
                Add(type, prefix.Byte(), body);
                if (type == MessageType.Continuation)
                {
                    ByteCursor next = file.At(file.Address(body)).Take(file.Length(body));
                    blocks.Enqueue(isOld ? next : next.Expect("OCHK").Take(next.Remaining - sizeof(uint)));
                }
            }
        }
    }

    public static UnreadException SharedTable =>
        new("has a table of shared messages", "Copy its data to a plain file.");

    public Hdf5File File { get; }

    public long Address { get; }

    public bool IsDataset => _messages.Exists(message => message.Type == MessageType.Layout);

    public Dictionary<string, Hdf5Link> Links => field ??= Hdf5Link.In(this).ToDictionary(link => link.Name);

    public Dictionary<string, Hdf5Attribute> Attributes =>
        field ??= Messages(MessageType.Attribute)
            .Concat(FractalHeap.Attributes(File, Message(MessageType.AttributeInfo)))
            .Select(message => new Hdf5Attribute(File, message))
            .ToDictionary(attribute => attribute.Name);

    /// <summary>Empty if it has no such attribute.</summary>
    public string Text(string attribute) => Attributes.GetValueOrDefault(attribute)?.Value.Text ?? "";

    public ByteCursor? Message(MessageType type) => Messages(type).FirstOrDefault();

    public IEnumerable<ByteCursor> Messages(MessageType type) =>
        _messages
            .Where(message => message.Type == type)
            .Select(message => message.IsShared ? Shared(File, message.Body.Copy(), type) : message.Body.Copy());

    /// <summary>The message that a shared one stands for, in the header of a named type.</summary>
    public static ByteCursor Shared(Hdf5File file, ByteCursor pointer, MessageType type)
    {
        const int InSharedHeap = 1;
        (int version, int place) = (pointer.Byte(), pointer.Byte());
        if (version == 3 && place == InSharedHeap)
        {
            throw SharedTable;
        }

        Hdf5Object owner = file.Object(file.Address(pointer.Skip(version == 1 ? 6 + file.LengthSize : 0)));
        return owner._messages.Single(message => message.Type == type && !message.IsShared).Body.Copy();
    }

    private void Add(MessageType type, int flags, ByteCursor body)
    {
        if (type > MessageType.CacheImage && (flags & MustUnderstandFlag) != 0)
        {
            throw new UnreadException($"has a header message of the type {type}");
        }

        _messages.Add((type, (flags & SharedFlag) != 0, body));
    }
}
