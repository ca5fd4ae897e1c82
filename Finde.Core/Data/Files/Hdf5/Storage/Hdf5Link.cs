using Finde.Core.Data.Files.Binary;
using Finde.Core.Text;

namespace Finde.Core.Data.Files.Hdf5.Storage;

/// <summary>One member of a group: an object's address, or else its path, perhaps in another file.</summary>
internal sealed record Hdf5Link(
    Hdf5Object Group,
    string Name,
    long Address,
    string? Path = null,
    string? FileName = null
)
{
    /// <summary>As in the HDF5 library. More links in a row than this form a loop.</summary>
    private const int MaxHops = 16;

    private const int Hard = 0;
    private const int Soft = 1;
    private const int External = 64;

    /// <summary>Empty for anything but a group.</summary>
    public static IEnumerable<Hdf5Link> In(Hdf5Object group) =>
        group.Message(MessageType.SymbolTable) is { } table
            ? OfSymbolTable(group, table)
            : group
                .Messages(MessageType.Link)
                .Concat(FractalHeap.Links(group.File, group.Message(MessageType.LinkInfo)))
                .Select(message => OfMessage(group, message));

    /// <returns>Null if it leads nowhere.</returns>
    public Hdf5Object? Follow()
    {
        int hops = 0;
        return Follow(ref hops);
    }

    private Hdf5Object? Follow(ref int hops)
    {
        if (Path is null)
        {
            return Group.File.Object(Address);
        }

        if (++hops > MaxHops)
        {
            return null;
        }

        Hdf5Object? found =
            FileName is not null ? Group.File.Linked(FileName).Root
            : Path.StartsWith('/') ? Group.File.Root
            : Group;
        foreach (string step in Path.Split('/').Where(step => step is not ("" or ".")))
        {
            found = found?.Links.GetValueOrDefault(step)?.Follow(ref hops);
        }

        return found;
    }

    private static IEnumerable<Hdf5Link> OfSymbolTable(Hdf5Object group, ByteCursor message)
    {
        const int SoftEntry = 2;
        Hdf5File file = group.File;
        (long tree, long heap) = (file.Address(message), file.Address(message));
        foreach ((_, long address) in BTrees.Version1(file, tree, keyBytes: file.LengthSize))
        {
            ByteCursor node = file.At(address).Expect("SNOD").Skip(2);
            for (long count = node.Integer(2); count > 0; count--)
            {
                string name = file.HeapText(heap, file.Length(node));
                long target = file.Address(node);
                bool isSoft = node.Integer(4) == SoftEntry;
                ByteCursor scratch = node.Skip(4).Take(16);
                yield return new(group, name, target, isSoft ? file.HeapText(heap, scratch.Integer(4)) : null);
            }
        }
    }

    private static Hdf5Link OfMessage(Hdf5Object group, ByteCursor message)
    {
        int flags = message.Skip(1).Byte();
        int kind = (flags & 0x08) != 0 ? message.Byte() : Hard;

        // The optional order of creation and character set come before the name.
        message.Skip(((flags & 0x04) != 0 ? 8 : 0) + ((flags & 0x10) != 0 ? 1 : 0));
        var link = new Hdf5Link(group, message.Text(message.Integer(1 << (flags & 3))), Hdf5File.Undefined);
        return kind switch
        {
            Hard => link with { Address = group.File.Address(message) },
            Soft => link with { Path = message.Text(message.Integer(2)) },
            External => link with { FileName = message.Skip(3).TerminatedText(), Path = message.TerminatedText() },
            _ => throw new UnreadException($"has the user-defined link {link.Name.Quoted()}"),
        };
    }
}
