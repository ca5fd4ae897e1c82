using Finde.Core.Data.Files.Arrays;

namespace Finde.Core.Data.Files.Binary;

/// <summary>
/// An array or a table that a file declares. Its size is known before anything is read, so that the limits come first.
/// </summary>
/// <param name="Name">With its groups before it, separated by slashes.</param>
/// <param name="Width">How many numbers each element counts as.</param>
internal abstract record Entry(string Name, int[] Shape, double Width)
{
    /// <summary>For what cannot even be measured. It counts as more than a single number.</summary>
    public static int[] UnknownShape => [1, 2];

    public double Count => Shape.Aggregate(Width, (product, size) => product * size);

    public string Leaf => Name[(Name.LastIndexOf('/') + 1)..];

    /// <summary>A length beyond an int's range is past every limit, and is refused as the largest int is.</summary>
    public static int Length(long stated) => stated is >= 0 and < int.MaxValue ? (int)stated : int.MaxValue;

    /// <summary>What cannot be a trajectory. It is an error only in a file that has nothing else.</summary>
    public static ArrayEntry LeftOut(string name, UnreadException why) =>
        new(name, [], 0, () => NumericArray.Skipped(name, why));

    /// <summary>What may be a trajectory, but cannot be read.</summary>
    public static ArrayEntry Refused(string name, int[] shape, UnreadException why) =>
        new(name, shape, 1, () => throw why);

    /// <summary>Elements of one type that follow one another, with the last axis the fastest unless stated.</summary>
    public static Entry Of(
        string name,
        int[] shape,
        ElementType type,
        Func<ReadOnlyMemory<byte>> readBytes,
        bool isColumnMajor = false
    )
    {
        Elements Read() => new(readBytes(), shape.Aggregate(1, (product, size) => product * size), type.Size);
        NumericArray ToArray(NumberType number, Elements elements) =>
            NumericArray.Of(name, shape, isColumnMajor, number.ReadAll(elements)) with
            {
                IsClock = number.Unit is not null,
            };
        NumericArray ToComplex(NumberType part, Elements elements) =>
            ToArray(part, elements) with
            {
                Imaginary = part.ReadAll(elements.From(part.Size)),
            };

        return type switch
        {
            _ when shape.Contains(0) => LeftOut(name, UnreadException.Empty),
            NumberType number => new ArrayEntry(name, shape, 1, () => ToArray(number, Read())),
            ComplexType complex => new ArrayEntry(name, shape, 2, () => ToComplex(complex.Part, Read())),
            RepeatedType repeated => Of(name, [.. shape, repeated.Count], repeated.Element, readBytes),
            RecordType when shape.Count(size => size > 1) > 1 => Refused(
                name,
                shape,
                new("has records along several axes", "Save one table, with a field for the run.")
            ),
            RecordType => new TableEntry(name, shape, type, () => [.. type.ToColumns("", Read())]),
            UnreadType { HoldsNumbers: true } unknown => Refused(name, shape, unknown.Why),
            UnreadType other => LeftOut(name, other.Why),
            LabelType => LeftOut(name, new("holds flags or labels", "--array can name it.")),
            _ => LeftOut(name, UnreadException.Text),
        };
    }
}

internal sealed record ArrayEntry(string Name, int[] Shape, double Width, Func<NumericArray> Read)
    : Entry(Name, Shape, Width)
{
    public ArrayEntry Select(Func<NumericArray, NumericArray> change) => this with { Read = () => change(Read()) };
}

/// <param name="Row">Long text in it counts as the numbers that would take as much memory.</param>
internal sealed record TableEntry(string Name, int[] Shape, ElementType Row, Func<List<Column>> Read)
    : Entry(Name, Shape, Math.Max(Row.Width, Row.Size / sizeof(double)));
