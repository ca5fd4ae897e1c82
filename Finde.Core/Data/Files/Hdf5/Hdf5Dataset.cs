using System.Reflection;
using System.Text;
using Finde.Core.Text;
using PureHDF;

namespace Finde.Core.Data.Files.Hdf5;

/// <summary>One dataset of an HDF5 file. Nothing is read until it is asked for.</summary>
internal sealed record Hdf5Dataset(string Origin, string Path, IH5Dataset Dataset, ReadLimits Limits)
{
    public int[] Shape => [.. Dataset.Space.Dimensions.Select(size => (int)Math.Min(size, int.MaxValue))];

    public bool IsRecords =>
        Dataset.Type.Class == H5DataTypeClass.Compound
        && Shape.Length == 1
        && Dataset.Type.Compound.Members[0].Name is not ("r" or "real");

    private double Count =>
        Dataset.Space.Type == H5DataspaceType.Null ? 0 : Shape.Aggregate(1.0, (product, size) => product * size);

    public static string? Text(IH5Object owner, string attribute) =>
        owner.AttributeExists(attribute)
        && owner.Attribute(attribute) is { Type.Class: H5DataTypeClass.String or H5DataTypeClass.VariableLength } found
        && found.Space.Type != H5DataspaceType.Null
            ? found.Read<string[]>().FirstOrDefault()
            : null;

    public NumericArray ToArray()
    {
        if (
            Dataset.Type.Class == H5DataTypeClass.Compound
            && Dataset.Type.Compound.Members is [{ Name: "r" or "real" }, { Name: "i" or "imag" }]
            && ToFields().Select(part => part.Columns).ToArray()
                is [[{ Kind: ColumnKind.Number } real], [{ Kind: ColumnKind.Number } imaginary]]
        )
        {
            return NumericArray.Of(Path, Shape, isColumnMajor: false, [.. real.Values]) with
            {
                Imaginary = [.. imaginary.Values],
            };
        }

        if (NumberTypeOf(Dataset.Type) is not { } type || Count == 0)
        {
            return NumericArray.Skipped(
                Path,
                new InputException($"{Origin}: {Path.Quoted()} does not hold plain numbers.")
            );
        }

        Limits.AddValues(Origin, Count);
        return NumericArray.Of(Path, Shape, isColumnMajor: false, type.ReadAll(Bytes(), (int)Count, type.Size));
    }

    public string[] ToWords()
    {
        Limits.AddValues(Origin, Count);
        return Dataset.Type.Class is H5DataTypeClass.String or H5DataTypeClass.VariableLength
            ? Dataset.Read<string[]>()
            : [.. ToArray().Values.Select(value => FormattableString.Invariant($"{value}"))];
    }

    /// <summary>
    /// For records: each field of numbers or of fixed-length text, as a column for each of its elements.
    /// </summary>
    public IEnumerable<(string Field, Column[] Columns)> ToFields()
    {
        byte[] bytes = Bytes();
        int stride = Dataset.Type.Size;
        foreach (CompoundMember member in Dataset.Type.Compound.Members)
        {
            IH5DataType element = member.Type.Class == H5DataTypeClass.Array ? member.Type.Array.BaseType : member.Type;
            int elements = member.Type.Size / element.Size;
            Limits.AddValues(Origin, elements * Count);
            Column? Read(int offset) =>
                NumberTypeOf(element) is { } type
                    ? Column.Of(ColumnKind.Number, null, type.ReadAll(bytes.AsSpan(offset), (int)Count, stride))
                : element.Class == H5DataTypeClass.String
                    ? Column.OfWords(
                        null,
                        Enumerable
                            .Range(0, (int)Count)
                            .Select(row =>
                                Encoding.UTF8.GetString(bytes, row * stride + offset, element.Size).TrimEnd('\0')
                            )
                    )
                : null;
            yield return (
                member.Name,
                [
                    .. Enumerable
                        .Range(0, Count > 0 ? elements : 0)
                        .Select(index => Read(member.Offset + index * element.Size))
                        .OfType<Column>(),
                ]
            );
        }
    }

    private static NumberType? NumberTypeOf(IH5DataType type)
    {
        NumberType? number = type.Class switch
        {
            H5DataTypeClass.FloatingPoint => new('f', type.Size, IsBigEndian(type)),
            H5DataTypeClass.FixedPoint => new(type.FixedPoint.IsSigned ? 'i' : 'u', type.Size, IsBigEndian(type)),
            _ => null,
        };
        return number?.IsSupported == true ? number : null;
    }

    /// <summary>PureHDF neither applies the byte order nor tells it, and the wrong one would pass for data.</summary>
    private static bool IsBigEndian(IH5DataType type)
    {
        object message = type.GetType()
            .GetField("_dataType", BindingFlags.NonPublic | BindingFlags.Instance)!
            .GetValue(type)!;
        object bits = message.GetType().GetProperty("BitField")!.GetValue(message)!;
        return $"{bits.GetType().GetProperty("ByteOrder")!.GetValue(bits)}" == "BigEndian";
    }

    private byte[] Bytes()
    {
        double size = Count * Dataset.Type.Size;
        new ReadLimits().AddBytes(Origin, (long)Math.Min(size, long.MaxValue));
        return size == 0 ? [] : Dataset.Read<byte[]>();
    }
}
