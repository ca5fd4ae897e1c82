using System.Buffers.Binary;
using System.Numerics;

namespace Finde.Core.Data.Files.Binary;

/// <summary>How a binary file stores one number.</summary>
/// <param name="Kind">As NumPy has it: f for floating point, i for a signed integer, and u for an unsigned one.</param>
internal sealed record NumberType(char Kind, int Size, bool IsBigEndian = false) : ElementType(Size)
{
    /// <summary>NumPy's NaT.</summary>
    public const long NotATime = long.MinValue;

    /// <summary>Up to here, a double holds every integer.</summary>
    private const long MaxExact = 1L << 53;

    /// <summary>For integers that count dates or durations, which are then read as seconds.</summary>
    public TimeUnit? Unit { get; init; }

    public bool IsSupported => Size is 2 or 4 or 8 || (Size == 1 && Kind != 'f');

    /// <summary>A value that is not finite counts as missing.</summary>
    public double Read(ReadOnlySpan<byte> bytes)
    {
        long bits = ReadInteger(bytes);
        double value = (Kind, Size) switch
        {
            ('f', 8) => BitConverter.Int64BitsToDouble(bits),
            ('f', 4) => BitConverter.Int32BitsToSingle((int)bits),
            ('f', _) => (double)BitConverter.Int16BitsToHalf((short)bits),

            // Beyond 2⁵³ an integer is cut and not rounded, which a stored dataset's hash depends on.
            ('i', _) => bits is > -MaxExact and < MaxExact ? bits : (double)(BigInteger)bits,
            _ => bits is >= 0 and < MaxExact ? bits : (double)(BigInteger)(ulong)bits,
        };
        return double.IsFinite(value) ? value : double.NaN;
    }

    public long ReadInteger(ReadOnlySpan<byte> bytes)
    {
        if (Size == sizeof(long) && !IsBigEndian)
        {
            return BinaryPrimitives.ReadInt64LittleEndian(bytes);
        }

        long bits = 0;
        for (int i = 0; i < Size; i++)
        {
            bits = (bits << 8) | bytes[IsBigEndian ? i : Size - 1 - i];
        }

        int unused = 8 * (sizeof(long) - Size);
        return Kind == 'i' ? bits << unused >> unused : bits;
    }

    public double[] ReadAll(Elements elements)
    {
        if (Unit is not null)
        {
            Int128? Count(int i) => ReadInteger(elements[i]) is var count and not NotATime ? count : null;
            return Unit.Elapsed(Enumerable.Range(0, elements.Count).Select(Count));
        }

        var values = new double[elements.Count];
        ReadOnlySpan<byte> bytes = elements.Bytes.Span;
        for (int i = 0; i < values.Length; i++)
        {
            values[i] = Read(bytes[(i * elements.Stride)..]);
        }

        return values;
    }

    public override IEnumerable<Column> ToColumns(string name, Elements elements) =>
        [Column.Of(Unit is null ? ColumnKind.Number : ColumnKind.DateTime, name, ReadAll(elements))];
}
