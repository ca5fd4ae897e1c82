using System.Text;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files.Binary;

/// <summary>Stored elements that lie <paramref name="Stride"/> bytes apart.</summary>
internal readonly record struct Elements(ReadOnlyMemory<byte> Bytes, int Count, int Stride)
{
    /// <summary>From that element to the end of them all.</summary>
    public ReadOnlySpan<byte> this[int index] => Bytes.Span[(index * Stride)..];

    /// <summary>The part of each that begins at this offset.</summary>
    public Elements From(int offset) => this with { Bytes = Bytes[offset..] };
}

/// <summary>What one element of a stored array is, in any format.</summary>
/// <param name="Size">In bytes.</param>
internal abstract record ElementType(int Size)
{
    /// <summary>How many columns it makes.</summary>
    public virtual double Width => 1;

    public abstract IEnumerable<Column> ToColumns(string name, Elements elements);
}

/// <summary>A real part, and then an imaginary one.</summary>
internal sealed record ComplexType(NumberType Part) : ElementType(2 * Part.Size)
{
    public override double Width => 2;

    public override IEnumerable<Column> ToColumns(string name, Elements elements) =>
        [.. Part.ToColumns(name + "_re", elements), .. Part.ToColumns(name + "_im", elements.From(Part.Size))];
}

internal sealed record TextType(int Size, Func<ReadOnlySpan<byte>, string> Decode) : ElementType(Size)
{
    public static string UpToZero(ReadOnlySpan<byte> bytes) =>
        Encoding.UTF8.GetString(bytes.IndexOf((byte)0) is var zero and >= 0 ? bytes[..zero] : bytes);

    public IEnumerable<string> ReadAll(Elements elements) =>
        Enumerable.Range(0, elements.Count).Select(i => Decode(elements[i][..Size]));

    public override IEnumerable<Column> ToColumns(string name, Elements elements) =>
        [Column.OfWords(name, ReadAll(elements))];
}

/// <summary>Flags or an enumeration: numbers that name things, and measure nothing.</summary>
internal sealed record LabelType(NumberType Code, Dictionary<double, string> Names) : ElementType(Code.Size)
{
    public override IEnumerable<Column> ToColumns(string name, Elements elements)
    {
        string Label(double code) => Names.GetValueOrDefault(code) ?? Invariant($"{code}");
        return [Column.OfWords(name, Code.ReadAll(elements).Select(Label))];
    }
}

/// <summary>A small array inside a record.</summary>
internal sealed record RepeatedType(ElementType Element, int Count) : ElementType(checked(Element.Size * Count))
{
    public override double Width => Count * Element.Width;

    public override IEnumerable<Column> ToColumns(string name, Elements elements) =>
        Enumerable
            .Range(0, Count)
            .SelectMany(i =>
                Element.ToColumns(Count == 1 ? name : Invariant($"{name}{i + 1}"), elements.From(i * Element.Size))
            );
}

internal sealed record RecordField(string Name, int Offset, ElementType Type);

internal sealed record RecordType(int Size, RecordField[] Fields) : ElementType(Size)
{
    public override double Width => Fields.Sum(member => member.Type.Width);

    public override IEnumerable<Column> ToColumns(string name, Elements elements)
    {
        string prefix = name is "" ? "" : name + ".";
        return Fields.SelectMany(field =>
            field.Type.ToColumns(prefix + field.Name.Printable(), elements.From(field.Offset))
        );
    }
}

/// <summary>One that is not read. Numbers of an unknown kind are refused, and anything else is left out.</summary>
internal sealed record UnreadType(int Size, UnreadException Why, bool HoldsNumbers = false) : ElementType(Size)
{
    public static UnreadType OfNumbers(int size, string kind) =>
        new(size, new($"holds {kind}", "Save it as float64."), HoldsNumbers: true);

    public override IEnumerable<Column> ToColumns(string name, Elements elements) =>
        HoldsNumbers ? throw Why : [Column.OfWords(name, Enumerable.Repeat("unread", elements.Count))];
}
