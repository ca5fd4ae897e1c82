using System.Buffers.Binary;

namespace Finde.Core.Data.Files;

/// <summary>How a binary file stores one number.</summary>
/// <param name="Kind">As NumPy has it: f for floating point, i for a signed integer, and any other for an unsigned
/// one.</param>
internal readonly record struct NumberType(char Kind, int Size, bool IsBigEndian = false)
{
    public bool IsSupported => Size is 2 or 4 or 8 || (Size == 1 && Kind != 'f');

    /// <summary>A value that is not finite counts as missing.</summary>
    public double Read(ReadOnlySpan<byte> bytes)
    {
        Span<byte> little = stackalloc byte[sizeof(long)];
        bytes[..Size].CopyTo(little);
        if (IsBigEndian)
        {
            little[..Size].Reverse();
        }

        little[Size..].Fill(Kind == 'i' && little[Size - 1] >= 0x80 ? byte.MaxValue : default);
        double value = (Kind, Size) switch
        {
            ('f', 8) => BinaryPrimitives.ReadDoubleLittleEndian(little),
            ('f', 4) => BinaryPrimitives.ReadSingleLittleEndian(little),
            ('f', _) => (double)BinaryPrimitives.ReadHalfLittleEndian(little),
            ('i', _) => Truncated(BinaryPrimitives.ReadInt64LittleEndian(little)),
            _ => Truncated(BinaryPrimitives.ReadUInt64LittleEndian(little)),
        };
        return double.IsFinite(value) ? value : double.NaN;
    }

    /// <summary>Values that lie <paramref name="stride"/> bytes apart.</summary>
    public double[] ReadAll(ReadOnlySpan<byte> bytes, int count, int stride)
    {
        var values = new double[count];
        for (int i = 0; i < count; i++)
        {
            values[i] = Read(bytes[(i * stride)..]);
        }

        return values;
    }

    /// <summary>Beyond 2⁵³ an integer is cut and not rounded, which a stored dataset's hash depends on.</summary>
    private static double Truncated(System.Numerics.BigInteger integer) => (double)integer;
}
