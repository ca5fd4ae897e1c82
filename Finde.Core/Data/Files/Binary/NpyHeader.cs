using System.Globalization;
using System.Text;
using System.Text.RegularExpressions;
using Finde.Core.Text;

namespace Finde.Core.Data.Files.Binary;

/// <summary>
/// The header of NumPy's .npy format, versions 1 to 3. It is a Python literal, which is parsed and never evaluated.
/// </summary>
/// <param name="Start">Where the elements begin.</param>
internal sealed partial record NpyHeader(int[] Shape, ElementType Type, bool IsColumnMajor, long Start)
{
    private const int MaxBytes = 1 << 16;
    private const int MaxDepth = 16;
    private const string Damage = "an array's header cannot be parsed.";

    private static readonly UnreadType Pickled = new(
        0,
        new("holds pickled Python objects", "Save arrays of numbers, one for each series.")
    );

    public static ReadOnlySpan<byte> Magic => [0x93, (byte)'N', (byte)'U', (byte)'M', (byte)'P', (byte)'Y'];

    public long End => Start + Shape.Aggregate((long)Type.Size, (product, size) => product * size);

    public static NpyHeader Read(ByteCursor cursor)
    {
        ByteCursor.Require(cursor.Bytes(Magic.Length).AsSpan().SequenceEqual(Magic), Damage);
        int version = cursor.Byte();
        long length = cursor.Skip(1).Integer(version == 1 ? 2 : 4);
        if (version is < 1 or > 3 || length > MaxBytes)
        {
            throw new UnreadException("has an array whose header is of a later version, or longer than 64 KiB");
        }

        string text = (version == 3 ? Encoding.UTF8 : Encoding.Latin1).GetString(cursor.Bytes(length));
        var tokens = new Queue<string>(Token().Matches(text).Select(token => token.Value));
        object[][] pairs = [.. (Parse(tokens, depth: 0) as object[] ?? []).Chunk(2)];
        object Value(string key) =>
            Array.Find(pairs, pair => pair[0].Equals(key)) is [_, var value]
                ? value
                : throw new InvalidDataException(Damage);

        return new(Lengths(Value("shape")), TypeOf(Value("descr")), Value("fortran_order") is true, cursor.Position);
    }

    /// <summary>One type as NumPy spells it, such as &lt;f8 or &lt;M8[ns].</summary>
    public static ElementType TypeOf(string code)
    {
        GroupCollection parts = Code().Match(code).Groups;
        _ = int.TryParse(parts["size"].Value, CultureInfo.InvariantCulture, out int size);
        bool isBigEndian = parts["order"].Value == ">";
        var utf32 = new UTF32Encoding(isBigEndian, byteOrderMark: false);
        return (parts["kind"].Value, size) switch
        {
            ("f", 2 or 4 or 8) => new NumberType('f', size, isBigEndian),
            ("i", 1 or 2 or 4 or 8) => new NumberType('i', size, isBigEndian),
            ("u" or "b", 1 or 2 or 4 or 8) => new NumberType('u', size, isBigEndian),
            ("c", 8 or 16) => new ComplexType(new('f', size / 2, isBigEndian)),
            ("M" or "m", 8) when TimeUnit.Named(parts["unit"].Value) is { } unit => new NumberType('i', 8, isBigEndian)
            {
                Unit = unit,
            },
            ("S", _) => new TextType(size, TextType.UpToZero),
            ("U", _) => new TextType(4 * size, bytes => utf32.GetString(bytes).TrimEnd('\0')),
            ("V", _) => new UnreadType(size, new("holds raw bytes")),
            ("O", _) => Pickled,
            _ => UnreadType.OfNumbers(size, $"numbers of the type {code.Quoted()}"),
        };
    }

    public Entry Declare(string name, Func<ReadOnlyMemory<byte>> readBytes) =>
        Entry.Of(name, Shape, Type, readBytes, IsColumnMajor);

    /// <summary>A code, or a list of fields that each have a name, a type and perhaps a shape.</summary>
    private static ElementType TypeOf(object description)
    {
        if (description is not object[] list)
        {
            return TypeOf($"{description}");
        }

        List<RecordField> fields = [];
        int size = 0;
        foreach (object field in list)
        {
            if (field is not object[] { Length: 2 or 3 } parts)
            {
                throw new InvalidDataException(Damage);
            }

            // One field of objects makes NumPy pickle the whole array.
            ElementType type = TypeOf(parts[1]);
            if (type == Pickled)
            {
                return Pickled;
            }

            int count = parts.Length == 3 ? Lengths(parts[2]).Aggregate(1, (all, length) => checked(all * length)) : 1;
            var repeated = new RepeatedType(type, count);

            // A name may follow a title, and padding has none.
            string name = parts[0] is object[] { Length: 2 } titled ? $"{titled[1]}" : $"{parts[0]}";
            fields.AddRange(name is "" || repeated.Size == 0 ? [] : [new RecordField(name, size, repeated)]);
            size = checked(size + repeated.Size);
        }

        ByteCursor.Require(fields.Count > 0, Damage);
        return new RecordType(size, [.. fields]);
    }

    private static int[] Lengths(object shape) =>
        shape is object[] sizes && Array.TrueForAll(sizes, size => size is double)
            ? [.. sizes.Select(size => Entry.Length((long)(double)size))]
            : throw new InvalidDataException(Damage);

    /// <summary>Text, a number, a truth value, or the items between brackets of any kind.</summary>
    private static object Parse(Queue<string> tokens, int depth)
    {
        ByteCursor.Require(tokens.Count > 0 && depth < MaxDepth, Damage);
        string token = tokens.Dequeue();
        if (token is not ("(" or "[" or "{"))
        {
            return token switch
            {
                "True" or "False" => token == "True",
                ['\'' or '"', .. var text, _] => Regex.Unescape(text),
                [>= '0' and <= '9', ..] => double.Parse(token.TrimEnd('L'), CultureInfo.InvariantCulture),
                _ => throw new InvalidDataException(Damage),
            };
        }

        List<object> items = [];
        while (tokens.FirstOrDefault() is not (")" or "]" or "}"))
        {
            items.Add(Parse(tokens, depth + 1));
        }

        tokens.Dequeue();
        return items.ToArray();
    }

    [GeneratedRegex("""'(?>[^'\\]|\\.)*'|"(?>[^"\\]|\\.)*"|[0-9]+L?|True|False|[^\s,:]""")]
    private static partial Regex Token();

    [GeneratedRegex(@"^(?<order>[<>|=])?(?<kind>[A-Za-z])(?<size>[0-9]{0,8})(\[(?<unit>\w+)\])?$")]
    private static partial Regex Code();
}
