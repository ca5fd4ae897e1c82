using Finde.Core.Data.Files.Binary;

namespace Finde.Core.Data.Files.Hdf5.Storage;

/// <summary>An attribute of a group or a dataset. Only its name is read until its value is asked for.</summary>
internal sealed class Hdf5Attribute
{
    private const int SharedType = 1;
    private const int SharedSpace = 2;

    private readonly Hdf5File _file;
    private readonly ByteCursor _type;
    private readonly ByteCursor _space;
    private readonly ByteCursor _data;

    public Hdf5Attribute(Hdf5File file, ByteCursor message)
    {
        (int version, int flags) = (message.Byte(), message.Byte());
        (long nameSize, long typeSize, long spaceSize) = (message.Integer(2), message.Integer(2), message.Integer(2));
        message.Skip(version == 3 ? 1 : 0);
        ByteCursor Part(long size, int sharedFlag = 0, MessageType type = default)
        {
            ByteCursor part = message.Take(size);
            message.SkipPadding(size, version == 1 ? 8 : 1);
            return version > 1 && (flags & sharedFlag) != 0 ? Hdf5Object.Shared(file, part, type) : part;
        }

        Name = Part(nameSize).Text(nameSize);
        _type = Part(typeSize, SharedType, MessageType.Datatype);
        _space = Part(spaceSize, SharedSpace, MessageType.Dataspace);
        (_file, _data) = (file, message);
    }

    public string Name { get; }

    public AttributeValue Value =>
        field ??= Type switch
        {
            NumberType number => new(number.ReadAll(Elements()), []),
            TextType text => new([], [.. text.ReadAll(Elements())]),
            _ => new([], []),
        };

    private ElementType Type => field ??= Datatypes.Read(_file, _type);

    public Elements Elements()
    {
        int count = Dataspace.Read(_file, _space.Copy()).Shape.Aggregate(1, (all, size) => checked(all * size));
        return new(_data.Copy().Bytes((long)count * Type.Size), count, Type.Size);
    }
}
