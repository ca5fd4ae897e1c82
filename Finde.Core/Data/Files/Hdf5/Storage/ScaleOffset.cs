using System.Runtime.InteropServices;
using Finde.Core.Data.Files.Binary;

namespace Finde.Core.Data.Files.Hdf5.Storage;

/// <summary>
/// The scale-offset filter. A chunk holds its minimum, and then each value's distance from that in as few bits as the
/// largest needs. The distance between floats is counted in units of a decimal place.
/// </summary>
internal sealed class ScaleOffset(uint[] settings)
{
    private const int HeaderBytes = 21;

    private readonly int _decimals = (int)settings[1];
    private readonly int _count = (int)settings[2];
    private readonly bool _isFloat = settings[3] == 1;
    private readonly int _size = (int)settings[4];
    private readonly bool _isBigEndian = settings[6] == 1;
    private readonly bool _hasFill = settings[7] == 1;

    public byte[] Undo(byte[] bytes, int room)
    {
        // Integers that were asked to keep every bit are stored as they are, with no header.
        if (!_isFloat && _decimals == 8 * _size)
        {
            return bytes;
        }

        var header = new ByteCursor(bytes);
        (int bits, long minimum) = ((int)header.Integer(4), header.Skip(1).Integer(8));
        ByteCursor.Require(bits <= 8 * _size && (long)_count * _size <= room, "a chunk has the wrong size.");
        long fill = _hasFill ? BitConverter.ToInt64([.. MemoryMarshal.AsBytes(settings.AsSpan(8)), 0, 0, 0, 0]) : 0;
        var whole = new NumberType('u', _size);
        var plain = new byte[_count * _size];
        for (int i = 0; i < _count; i++)
        {
            long value =
                bits == 8 * _size ? whole.ReadInteger(bytes.AsSpan(HeaderBytes + i * _size))
                : Distance(bytes, i, bits) is var distance && _hasFill && distance == (1L << bits) - 1 ? fill
                : Add(minimum, distance);
            for (int part = 0; part < _size; part++)
            {
                plain[i * _size + (_isBigEndian ? _size - 1 - part : part)] = (byte)(value >> 8 * part);
            }
        }

        return plain;
    }

    private static long Distance(byte[] bytes, int index, int bits)
    {
        long distance = 0;
        for (long bit = (long)index * bits; bit < (index + 1L) * bits; bit++)
        {
            distance = (distance << 1) | (uint)(bytes[HeaderBytes + bit / 8] >> (int)(7 - bit % 8) & 1);
        }

        return distance;
    }

    /// <summary>The minimum and the result are the bits of a value of the dataset's type.</summary>
    private long Add(long minimum, long distance) =>
        (_isFloat, _size) switch
        {
            (false, _) => minimum + distance,
            (true, 4) => BitConverter.SingleToInt32Bits(
                distance / MathF.Pow(10, _decimals) + BitConverter.Int32BitsToSingle((int)minimum)
            ),
            _ => BitConverter.DoubleToInt64Bits(
                distance / Math.Pow(10, _decimals) + BitConverter.Int64BitsToDouble(minimum)
            ),
        };
}
