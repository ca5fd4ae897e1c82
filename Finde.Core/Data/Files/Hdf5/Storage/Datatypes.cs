using Finde.Core.Data.Files.Binary;
using static System.FormattableString;

namespace Finde.Core.Data.Files.Hdf5.Storage;

/// <summary>Reads a datatype message: a class, a version, flags and a size, and then the class's properties.</summary>
internal static class Datatypes
{
    /// <summary>The address of another object in the file.</summary>
    public static readonly UnreadType Reference = new(sizeof(long), new("holds references"));

    private const int MaxDepth = 16;
    private const int LastVersion = 5;

    private enum TypeClass
    {
        Integer,
        Float,
        Time,
        Text,
        Bits,
        Opaque,
        Compound,
        Reference,
        Enumeration,
        VariableLength,
        Array,
        Complex,
    }

    public static ElementType Read(Hdf5File file, ByteCursor message, int depth = 0)
    {
        ByteCursor.Require(depth < MaxDepth, "its types are nested too deeply.");
        int first = message.Byte();
        (var kind, int version) = ((TypeClass)(first & 0x0f), first >> 4);
        (int flags, int size) = ((int)message.Integer(3), checked((int)message.Integer(4)));
        ElementType Inner() => Read(file, message, depth + 1);

        ElementType type = kind switch
        {
            _ when version > LastVersion || kind > TypeClass.Complex => throw new UnreadException(
                Invariant($"has a datatype of class {kind} and version {version}")
            ),
            TypeClass.Integer => Integer(message, flags, size),
            TypeClass.Float => Float(message, flags, size),
            TypeClass.Time => UnreadType.OfNumbers(size, Invariant($"HDF5's own {message.Integer(2)}-bit times")),
            TypeClass.Text => new TextType(size, bytes => TextType.UpToZero(bytes).TrimEnd(' ')),
            TypeClass.Bits => Integer(message, flags, size) is NumberType bits ? new LabelType(bits, []) : Raw(size),
            TypeClass.Opaque => Opaque(message.Text(flags & 0xff), size),
            TypeClass.Compound => Compound(message, version, flags & 0xffff, size, Inner),
            TypeClass.Reference => Reference with { Size = size },
            TypeClass.Enumeration => Enumeration(message, version, flags & 0xffff, Inner()),
            TypeClass.VariableLength => VariableLength(file, isText: (flags & 0x0f) == 1, size, Inner()),
            TypeClass.Array => Repeated(message, version, Inner),
            _ => Inner() is NumberType part && flags == 1
                ? new ComplexType(part)
                : UnreadType.OfNumbers(size, "complex numbers of an unusual form"),
        };
        ByteCursor.Require(size > 0 && type.Size == size, "a type's size does not match its parts.");
        return type;
    }

    private static UnreadType Raw(int size) => new(size, new("holds raw bytes"));

    private static ElementType Integer(ByteCursor message, int flags, int size)
    {
        var type = new NumberType((flags & 8) != 0 ? 'i' : 'u', size, IsBigEndian: (flags & 1) != 0);
        (long offset, long bits) = (message.Integer(2), message.Integer(2));
        return type.IsSupported && offset == 0 && bits == 8 * size
            ? type
            : UnreadType.OfNumbers(size, Invariant($"integers of {bits} bits"));
    }

    /// <summary>Only IEEE's layouts are read. Others, such as bfloat16, may have the same size.</summary>
    private static ElementType Float(ByteCursor message, int flags, int size)
    {
        const int VaxOrder = 0x40;
        (long offset, long bits) = (message.Integer(2), message.Integer(2));
        (int exponentAt, int exponentBits) = (message.Byte(), message.Byte());
        (int mantissaAt, int mantissaBits, long bias) = (message.Byte(), message.Byte(), message.Integer(4));
        bool isIeee =
            (size, exponentBits, mantissaBits, bias) is (2, 5, 10, 15) or (4, 8, 23, 127) or (8, 11, 52, 1023)
            && (offset, mantissaAt, exponentAt, flags & VaxOrder) == (0, 0, mantissaBits, 0);
        return isIeee
            ? new NumberType('f', size, IsBigEndian: (flags & 1) != 0)
            : UnreadType.OfNumbers(size, Invariant($"{bits}-bit floats with a mantissa of {mantissaBits} bits"));
    }

    /// <summary>h5py stores NumPy's dates and durations with their type as the tag.</summary>
    private static ElementType Opaque(string tag, int size) =>
        tag.Split(':') is ["NUMPY", var code] ? NpyHeader.TypeOf(code) : Raw(size);

    private static ElementType VariableLength(Hdf5File file, bool isText, int size, ElementType element) =>
        isText
            ? new TextType(size, pointer => TextType.UpToZero(file.VariableData(pointer)))
            : new UnreadType(
                size,
                new("holds lists of varying length", element is NumberType ? "Save an array for each." : "")
            );

    private static ElementType Compound(
        ByteCursor message,
        int version,
        int count,
        int size,
        Func<ElementType> readType
    )
    {
        RecordField Field()
        {
            string name = Name(message, version);
            int offset = checked((int)message.Integer(version < 3 ? 4 : Hdf5File.BytesFor(size)));

            // In the first version a field has a rank and four lengths of its own, in place of an array type.
            ByteCursor? shape = version == 1 ? message.Take(28) : null;
            int repeats = shape?.Byte() is { } rank ? Product(shape.Skip(11), rank) : 1;
            ElementType type = repeats == 1 ? readType() : new RepeatedType(readType(), repeats);
            ByteCursor.Require(type.Size <= size - offset, "a field lies outside its record.");
            return new(name, offset, type);
        }

        RecordField[] fields = [.. Enumerable.Range(0, count).Select(_ => Field())];
        ByteCursor.Require(count > 0, "a record has no fields.");
        bool isComplex =
            fields is [{ Name: "r" or "re" or "real", Offset: 0 } real, { Name: "i" or "im" or "imag" } imaginary]
            && real.Type == imaginary.Type
            && size == 2 * real.Type.Size;
        return isComplex && fields[0].Type is NumberType part ? new ComplexType(part) : new RecordType(size, fields);
    }

    private static ElementType Enumeration(ByteCursor message, int version, int count, ElementType code)
    {
        string[] names = [.. Enumerable.Range(0, count).Select(_ => Name(message, version))];
        var codes = new Elements(message.Bytes((long)count * code.Size), count, code.Size);
        return code is NumberType number
            ? new LabelType(number, number.ReadAll(codes).Zip(names).DistinctBy(label => label.First).ToDictionary())
            : Raw(code.Size);
    }

    private static RepeatedType Repeated(ByteCursor message, int version, Func<ElementType> readType)
    {
        int rank = message.Byte();
        int count = Product(message.Skip(version < 3 ? 3 : 0), rank);
        message.Skip(version < 3 ? 4 * rank : 0);
        return new(readType(), count);
    }

    private static int Product(ByteCursor lengths, int rank) =>
        Enumerable.Range(0, rank).Aggregate(1, (product, _) => checked(product * (int)lengths.Integer(4)));

    private static string Name(ByteCursor message, int version)
    {
        long start = message.Position;
        string name = message.TerminatedText();
        message.SkipPadding(message.Position - start, version < 3 ? 8 : 1);
        return name;
    }
}
