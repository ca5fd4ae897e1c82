using System.Text;
using Finde.Core.Text;

namespace Finde.Core.Data.Files.Binary;

/// <summary>
/// Reads through one part of a stream, and never beyond it, so that no stated size can ask for more than is there.
/// Several may share a stream that can seek.
/// </summary>
internal sealed class ByteCursor(Stream stream, long start, long end)
{
    private const int DiscardBytes = 1 << 16;

    private long _consumed;

    public ByteCursor(byte[] bytes)
        : this(new MemoryStream(bytes), 0, bytes.Length) { }

    public bool IsBigEndian { get; init; }

    public long Position { get; private set; } = start;

    public long Remaining => end - Position;

    /// <exception cref="InvalidDataException">The file is damaged.</exception>
    public static void Require(bool holds, string fault)
    {
        if (!holds)
        {
            throw new InvalidDataException(fault);
        }
    }

    public ByteCursor Skip(long count)
    {
        Require(Position >= 0 && count >= 0 && count <= Remaining, "it is cut short.");
        Position += count;
        return this;
    }

    /// <summary>Passes the padding that rounds so many bytes up to a multiple.</summary>
    public void SkipPadding(long count, int multiple) => Skip(Math.Min(Remaining, -count & (multiple - 1)));

    /// <summary>Passes the next bytes, and gives a cursor over them alone.</summary>
    public ByteCursor Take(long count) => new(stream, Position, Skip(count).Position) { IsBigEndian = IsBigEndian };

    /// <summary>A cursor over what remains, which leaves this one where it is.</summary>
    public ByteCursor Copy() => new(stream, Position, end) { IsBigEndian = IsBigEndian };

    public byte[] Bytes(long count)
    {
        Require(count >= 0 && count <= Math.Min(Remaining, Array.MaxLength), "it is cut short.");
        byte[] bytes = GC.AllocateUninitializedArray<byte>((int)count);
        Read(bytes);
        return bytes;
    }

    public int Byte() => (int)Integer(1);

    /// <summary>Unsigned, of at most eight bytes. With eight, the top half of the range is negative.</summary>
    public long Integer(int size)
    {
        Require(size is >= 1 and <= sizeof(long), "a number has an impossible size.");
        Span<byte> bytes = stackalloc byte[size];
        Read(bytes);
        return new NumberType('u', size, IsBigEndian).ReadInteger(bytes);
    }

    /// <summary>From a field of this size, up to its first zero.</summary>
    public string Text(long size) => TextType.UpToZero(Bytes(size));

    /// <summary>Up to the next zero, which is passed too.</summary>
    public string TerminatedText()
    {
        List<byte> bytes = [];
        for (int next; (next = Byte()) != 0; )
        {
            bytes.Add((byte)next);
        }

        return Encoding.UTF8.GetString([.. bytes]);
    }

    public ByteCursor Expect(string signature)
    {
        Require(Text(signature.Length) == signature, $"a block lacks its signature {signature.Quoted()}.");
        return this;
    }

    public void Read(Span<byte> bytes)
    {
        long from = Position;
        Skip(bytes.Length);
        if (stream.CanSeek)
        {
            stream.Position = from;
        }
        else
        {
            Discard(from - _consumed);
            _consumed = Position;
        }

        Require(stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false) == bytes.Length, "it is cut short.");
    }

    private void Discard(long count)
    {
        var buffer = new byte[Math.Min(count, DiscardBytes)];
        for (; count > 0; count -= buffer.Length)
        {
            stream.ReadExactly(buffer, 0, (int)Math.Min(count, buffer.Length));
        }
    }
}
