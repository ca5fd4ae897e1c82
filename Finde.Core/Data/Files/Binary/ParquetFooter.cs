namespace Finde.Core.Data.Files.Binary;

/// <summary>
/// Checks that a Parquet file's footer is whole, in Thrift's compact protocol. Parquet.Net 6.1 never returns from one
/// that ends in the middle of a value.
/// </summary>
internal static class ParquetFooter
{
    private const int MaxDepth = 16;

    /// <summary>The footer's length, and the signature again.</summary>
    private const int TrailerBytes = 8;

    private enum Kind
    {
        Stop,
        True,
        False,
        Byte,
        Int16,
        Int32,
        Int64,
        Double,
        Binary,
        List,
        Structure = 12,
    }

    public static void Check(DataFile file)
    {
        long end = file.Length - TrailerBytes;
        var trailer = new ByteCursor(file.Stream, end, file.Length);
        long length = trailer.Integer(4);
        ByteCursor.Require(trailer.Text(4) == "PAR1", "it is cut short.");
        Pass(new ByteCursor(file.Stream, end - length, end), Kind.Structure, depth: 0);
    }

    private static void Pass(ByteCursor cursor, Kind kind, int depth)
    {
        ByteCursor.Require(depth < MaxDepth && Enum.IsDefined(kind), "its footer cannot be parsed.");
        switch (kind)
        {
            case Kind.Int16 or Kind.Int32 or Kind.Int64:
                VariableInteger(cursor);
                break;
            case Kind.Binary:
                cursor.Skip(VariableInteger(cursor));
                break;
            case Kind.List:
                (int shortCount, int element) = int.DivRem(cursor.Byte(), 16);
                for (long count = shortCount < 15 ? shortCount : VariableInteger(cursor); count > 0; count--)
                {
                    Pass(cursor, (Kind)element, depth + 1);
                }

                break;
            case Kind.Structure:
                PassFields(cursor, depth + 1);
                break;
            default:
                cursor.Skip(kind == Kind.Double ? sizeof(double) : 1);
                break;
        }
    }

    /// <summary>A field's first byte has its kind, and its number unless that follows. A truth value has no more.</summary>
    private static void PassFields(ByteCursor cursor, int depth)
    {
        while (int.DivRem(cursor.Byte(), 16) is (var step, var kind and not 0))
        {
            if (step == 0)
            {
                VariableInteger(cursor);
            }

            if ((Kind)kind is not (Kind.True or Kind.False))
            {
                Pass(cursor, (Kind)kind, depth);
            }
        }
    }

    /// <summary>Seven bits to a byte, the lowest first. The top bit says that more follow.</summary>
    private static long VariableInteger(ByteCursor cursor)
    {
        long value = 0;
        for (int shift = 0, next = 0x80; next >= 0x80; shift += 7)
        {
            next = cursor.Byte();
            value |= (next & 0x7fL) << shift;
        }

        return value;
    }
}
