using System.IO.Compression;
using Finde.Core.Data.Files.Arrays;
using static System.FormattableString;

namespace Finde.Core.Data.Files.Binary;

/// <summary>
/// MATLAB's level 5 file, which its versions 5 to 7 write: a header, and then elements that each begin with a type and
/// a size. No .NET library for it is kept up. Version 7.3 is HDF5.
/// </summary>
internal sealed class MatFormat : IFileFormat
{
    public static UnreadException Object =>
        new("is an object, such as a table", "Save plain arrays, or write it with writetable.");

    public static UnreadException Sparse => new("is a sparse matrix", "Save it after full().");

    private const int HeaderBytes = 128;
    private const int TagBytes = 8;

    // Types of element.
    private const int Matrix = 14;
    private const int Compressed = 15;

    public string Broken => "a damaged MATLAB file";

    /// <summary>It has no signature, but begins with a matrix's type, sizes, complex flag and length of name.</summary>
    public static bool IsLevel4(ReadOnlySpan<byte> start) =>
        start is [<= 52, 0, 0, 0, _, _, _, 0, _, _, _, 0, 0 or 1, 0, 0, 0, > 1, 0, 0, 0, >= (byte)'A', ..];

    public bool Matches(ReadOnlySpan<byte> start) =>
        start.Length >= HeaderBytes
        && start[(HeaderBytes - 4)..HeaderBytes] is [0, 1, (byte)'I', (byte)'M'] or [1, 0, (byte)'M', (byte)'I'];

    public List<RawTable> Read(DataFile file, ReadOptions options, ReadLimits limits)
    {
        bool isBigEndian = file.Start[HeaderBytes - 1] == 'I';
        var cursor = new ByteCursor(file.Stream, HeaderBytes, file.Length) { IsBigEndian = isBigEndian };
        List<Entry> entries = [];
        while (cursor.Remaining > 0)
        {
            long type = cursor.Integer(4);
            ByteCursor element = cursor.Take(cursor.Integer(4));
            if (type == Compressed)
            {
                DeclareCompressed(file, element, entries, limits);
            }
            else
            {
                ByteCursor.Require(type == Matrix, "an element is of an unknown type.");
                var variable = new Variable(file, element, (at, size) => Bytes(file, at, size), entries);
                variable.Declare(element.Remaining, name: null, depth: 0);
            }
        }

        return new ArrayFile(file.Path, ArrayFile.Matlab, file.Length).Read(entries, options, limits);
    }

    private static byte[] Bytes(DataFile file, long start, int size) =>
        new ByteCursor(file.Stream, start, file.Length).Bytes(size);

    /// <summary>It is inflated only as far as its last name, and then again in full if it is read.</summary>
    private static void DeclareCompressed(DataFile file, ByteCursor element, List<Entry> entries, ReadLimits limits)
    {
        long start = element.Position;
        ZLibStream Inflate()
        {
            file.Stream.Position = start;
            return new(file.Stream, CompressionMode.Decompress, leaveOpen: true);
        }

        using ZLibStream listed = Inflate();
        var cursor = new ByteCursor(listed, 0, long.MaxValue) { IsBigEndian = element.IsBigEndian };
        ByteCursor.Require(cursor.Integer(4) == Matrix, "an element is of an unknown type.");
        long size = cursor.Integer(4);
        limits.AddBytes(file.Path, size);
        var whole = new Lazy<ReadOnlyMemory<byte>>(() =>
        {
            ReadLimits.CheckStored(file.Path, size, file.Length);
            using ZLibStream inflated = Inflate();
            byte[] bytes = new ByteCursor(inflated, 0, long.MaxValue).Bytes(TagBytes + size);

            // The checksum is tested only at the end of the stream.
            inflated.ReadByte();
            return bytes;
        });
        var variable = new Variable(file, cursor, (at, count) => whole.Value.Slice((int)at, count), entries);
        variable.Declare(size, name: null, depth: 0);
    }

    /// <summary>Lists the arrays in one variable, and passes over their numbers.</summary>
    /// <param name="fetch">Gives the bytes at one of the cursor's positions, later.</param>
    private sealed class Variable(
        DataFile file,
        ByteCursor cursor,
        Func<long, int, ReadOnlyMemory<byte>> fetch,
        List<Entry> entries
    )
    {
        private const int MaxLabelBytes = 1 << 20;

        // Classes of array. Those from the first numeric one to the last are doubles, singles and integers.
        private const int Cell = 1;
        private const int Structure = 2;
        private const int Characters = 4;
        private const int SparseMatrix = 5;
        private const int FirstNumeric = 6;
        private const int LastNumeric = 15;
        private const int Opaque = 17;
        private const int ComplexFlag = 0x800;

        private int _members;

        /// <param name="name">Null for a variable, which has its own.</param>
        public void Declare(long size, string? name, int depth)
        {
            ReadLimits.CheckEntries(file.Path, Math.Max(entries.Count, ++_members), depth);
            long end = cursor.Position + size;
            if (size > 0)
            {
                DeclareMatrix(end, name, depth);
            }

            cursor.Skip(end - cursor.Position);
        }

        private void DeclareMatrix(long end, string? name, int depth)
        {
            long flags = NextIntegers().FirstOrDefault();
            long kind = flags & byte.MaxValue;

            // An object has its name where an array has its sizes.
            int[] shape = kind == Opaque ? [] : [.. NextIntegers().Select(Entry.Length)];
            string own = TextType.UpToZero(NextLabel());
            name ??= own;
            double count = shape.Aggregate(1.0, (product, size) => product * size);
            if (kind is Cell or Structure)
            {
                ReadLimits.CheckStored(file.Path, end, file.Length);
                DeclareMembers(name, count, kind == Structure ? NextFields() : [""], depth);
            }
            else if (kind is < FirstNumeric or > LastNumeric)
            {
                entries.Add(
                    Entry.LeftOut(
                        name,
                        kind == Characters ? UnreadException.Text
                            : kind == SparseMatrix ? Sparse
                            : Object
                    )
                );
            }
            else if (count == 0)
            {
                entries.Add(Entry.LeftOut(name, UnreadException.Empty));
            }
            else if (name.Length > 0)
            {
                // The variable with no name holds the insides of objects.
                DeclareNumbers(name, shape, count, isComplex: (flags & ComplexFlag) != 0, end);
            }
        }

        /// <summary>Named as s/field, or with the element's number between where there are several.</summary>
        private void DeclareMembers(string name, double count, string[] fields, int depth)
        {
            for (int element = 1; element <= count && fields.Length > 0; element++)
            {
                foreach (string field in fields)
                {
                    string member = count > 1 ? Invariant($"{name}/{element}{field}") : name + field;
                    Declare(ReadTag(cursor).Size, member, depth + 1);
                }
            }
        }

        private void DeclareNumbers(string name, int[] shape, double count, bool isComplex, long end)
        {
            long start = cursor.Position;
            NumericArray Read()
            {
                ReadOnlyMemory<byte> rest = fetch(start, checked((int)(end - start)));
                double[] real = TakeNumbers(ref rest, (int)count);
                NumericArray array = NumericArray.Of(name, shape, isColumnMajor: true, real).Squeezed();
                return array with { Imaginary = isComplex ? TakeNumbers(ref rest, (int)count) : null };
            }

            entries.Add(new ArrayEntry(name, shape, isComplex ? 2 : 1, Read));
        }

        /// <summary>Numbers are stored in the smallest type that holds them, whatever their class.</summary>
        private double[] TakeNumbers(ref ReadOnlyMemory<byte> rest, int count)
        {
            var tag = new ByteCursor(rest[..TagBytes].ToArray()) { IsBigEndian = cursor.IsBigEndian };
            (long type, long size) = ReadTag(tag);
            (char kind, int width) = type switch
            {
                1 => ('i', 1),
                2 => ('u', 1),
                3 => ('i', 2),
                4 => ('u', 2),
                5 => ('i', 4),
                6 => ('u', 4),
                7 => ('f', 4),
                9 => ('f', 8),
                12 => ('i', 8),
                13 => ('u', 8),
                _ => throw new InvalidDataException("numbers are of an unknown type."),
            };
            long end = tag.Position + size;
            bool isWhole = size == (long)count * width && end <= rest.Length;
            ByteCursor.Require(isWhole, "an array has not as many numbers as its sizes say.");
            var elements = new Elements(rest[(int)tag.Position..], count, width);
            rest = rest[(int)Math.Min(rest.Length, (end + TagBytes - 1) / TagBytes * TagBytes)..];
            return new NumberType(kind, width, cursor.IsBigEndian).ReadAll(elements);
        }

        private string[] NextFields()
        {
            int length = (int)NextIntegers().FirstOrDefault();
            ByteCursor.Require(length >= 1, "a structure's names have no length.");
            return [.. NextLabel().Chunk(length).Select(field => "/" + TextType.UpToZero(field))];
        }

        private long[] NextIntegers()
        {
            var type = new NumberType('i', 4, cursor.IsBigEndian);
            return [.. NextLabel().Chunk(type.Size).Select(bytes => type.ReadInteger(bytes))];
        }

        /// <summary>One of the short elements that say what an array is.</summary>
        private byte[] NextLabel()
        {
            long start = cursor.Position;
            long size = ReadTag(cursor).Size;
            ByteCursor.Require(size <= MaxLabelBytes, "an array's name or sizes are too long.");
            byte[] bytes = cursor.Bytes(size);
            cursor.SkipPadding(cursor.Position - start, TagBytes);
            return bytes;
        }

        /// <summary>An element of at most four bytes has its size and its data inside its tag.</summary>
        private static (long Type, long Size) ReadTag(ByteCursor tag)
        {
            long first = tag.Integer(4);
            return first > ushort.MaxValue ? (first & ushort.MaxValue, first >> 16) : (first, tag.Integer(4));
        }
    }
}
