using System.IO.Compression;
using System.Text;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data.Files;

/// <summary>
/// MATLAB's level 5 file, which its versions 5 to 7 write: a header, and then elements that each begin with a type and
/// a size. No .NET library for it is kept up. Version 7.3 is HDF5.
/// </summary>
internal sealed class MatFormat : IFileFormat
{
    private const int HeaderBytes = 128;

    public bool Matches(ReadOnlySpan<byte> start) =>
        start.Length >= HeaderBytes
        && start[(HeaderBytes - 4)..HeaderBytes] is [0, 1, (byte)'I', (byte)'M'] or [1, 0, (byte)'M', (byte)'I'];

    public List<RawTable> Read(DataFile file, ReadOptions options, ReadLimits limits)
    {
        var reader = new Reader(file.Path, isBigEndian: file.Start[HeaderBytes - 1] == 'I', limits);
        try
        {
            file.Stream.Position = HeaderBytes;
            while (file.Stream.Position < file.Stream.Length)
            {
                reader.ReadVariable(file.Stream, file.Stream.Length - file.Stream.Position);
            }
        }
        catch (Exception error) when (error is InvalidDataException or EndOfStreamException)
        {
            throw new InputException($"{file.Path} is a damaged MATLAB file: {error.Message.FirstLine()}");
        }

        return ArrayLayout.ToTables(
            new(file.Path, ArrayFile.Matlab),
            ArrayChoice.Filter(file.Path, reader.Arrays, array => array.Name, options),
            options
        );
    }

    private sealed class Reader(string origin, bool isBigEndian, ReadLimits limits)
    {
        private const int TagBytes = 8;
        private const int MaxDepth = 8;
        private const int MaxArrays = 100_000;

        // Types of element.
        private const int Matrix = 14;
        private const int Compressed = 15;

        // Classes of array. Those from the first numeric one to the last are doubles, singles and integers.
        private const int Cell = 1;
        private const int Structure = 2;
        private const int FirstNumeric = 6;
        private const int LastNumeric = 15;
        private const int ComplexFlag = 0x800;

        /// <summary>
        /// By type of element. Numbers are stored in the smallest type that holds them, whatever their class.
        /// </summary>
        private static readonly Dictionary<int, (char Kind, int Size)> Numbers = new()
        {
            [1] = ('i', 1),
            [2] = ('u', 1),
            [3] = ('i', 2),
            [4] = ('u', 2),
            [5] = ('i', 4),
            [6] = ('u', 4),
            [7] = ('f', 4),
            [9] = ('f', 8),
            [12] = ('i', 8),
            [13] = ('u', 8),
        };

        public List<NumericArray> Arrays { get; } = [];

        /// <param name="available">The most bytes that it can have.</param>
        public void ReadVariable(Stream stream, long available, bool isInflated = false)
        {
            var tag = new byte[TagBytes];
            stream.ReadExactly(tag);
            (long type, long size) = (Word(tag), Word(tag.AsSpan(4)));
            Require(size <= available, "an element is longer than the file.");
            if (isInflated)
            {
                limits.AddBytes(origin, size);
            }

            Require(size <= Array.MaxLength, "an element is too long.");
            byte[] bytes = GC.AllocateUninitializedArray<byte>((int)size);
            stream.ReadExactly(bytes);
            if (type == Matrix)
            {
                ReadMatrix(bytes, name: null, depth: 0);
            }
            else if (type == Compressed && !isInflated)
            {
                // The checksum is tested only at the end of the stream.
                using var inflated = new ZLibStream(new MemoryStream(bytes), CompressionMode.Decompress);
                ReadVariable(inflated, long.MaxValue, isInflated: true);
                inflated.ReadByte();
            }
        }

        private static void Require(bool holds, string fault)
        {
            if (!holds)
            {
                throw new InvalidDataException(fault);
            }
        }

        private long Word(ReadOnlySpan<byte> bytes) => (long)new NumberType('u', 4, isBigEndian).Read(bytes);

        /// <summary>
        /// Takes the next element off. One of at most four bytes has its size and its data inside its tag.
        /// </summary>
        private (int Type, ReadOnlyMemory<byte> Data) Next(ref ReadOnlyMemory<byte> rest)
        {
            Require(rest.Length >= TagBytes, "an array is cut short.");
            long first = Word(rest.Span);
            bool isSmall = first > ushort.MaxValue;
            (int start, long size) = isSmall ? (4, first >> 16) : (TagBytes, Word(rest.Span[4..]));
            Require(start + size <= (isSmall ? TagBytes : rest.Length), "an array is cut short.");
            ReadOnlyMemory<byte> data = rest.Slice(start, (int)size);
            rest = rest[(int)Math.Min(rest.Length, (start + size + TagBytes - 1) / TagBytes * TagBytes)..];
            return ((int)(first & ushort.MaxValue), data);
        }

        private double[] NextNumbers(ref ReadOnlyMemory<byte> rest)
        {
            (int type, ReadOnlyMemory<byte> data) = Next(ref rest);
            Require(Numbers.TryGetValue(type, out (char Kind, int Size) number), "numbers are of an unknown type.");
            limits.AddValues(origin, data.Length / number.Size);
            return new NumberType(number.Kind, number.Size, isBigEndian).ReadAll(
                data.Span,
                data.Length / number.Size,
                number.Size
            );
        }

        /// <param name="name">Null for a variable, which has its own.</param>
        private void ReadMatrix(ReadOnlyMemory<byte> rest, string? name, int depth)
        {
            Require(
                depth <= MaxDepth && Arrays.Count < MaxArrays,
                "its structures are nested too deeply, or hold too many arrays."
            );
            if (rest.IsEmpty)
            {
                return;
            }

            int flags = (int)NextNumbers(ref rest).FirstOrDefault();
            int kind = flags & byte.MaxValue;
            if (kind > LastNumeric)
            {
                // An object has its name where an array has its sizes.
                Skip(
                    name ?? Encoding.UTF8.GetString(Next(ref rest).Data.Span),
                    "is an object, such as a table. Save plain arrays, or write it with writetable."
                );
                return;
            }

            double[] sizes = NextNumbers(ref rest);
            string own = Encoding.UTF8.GetString(Next(ref rest).Data.Span);
            name ??= own;
            Require(
                sizes.All(size => size is >= 0 and <= int.MaxValue && double.IsInteger(size)),
                "an array's sizes are impossible."
            );
            double count = sizes.Aggregate(1.0, (product, size) => product * size);
            if (kind is Cell or Structure)
            {
                ReadMembers(rest, name, count, kind == Structure, depth);
            }
            else if (kind < FirstNumeric || count == 0)
            {
                Skip(name, "does not hold plain numbers.");
            }
            else if (name.Length > 0)
            {
                double[] values = NextNumbers(ref rest);
                double[]? imaginary = (flags & ComplexFlag) != 0 ? NextNumbers(ref rest) : null;
                Require(
                    values.Length == count && (imaginary ?? values).Length == count,
                    "an array has not as many numbers as its sizes say."
                );
                NumericArray array = NumericArray.Of(
                    name,
                    [.. sizes.Select(size => (int)size)],
                    isColumnMajor: true,
                    values
                );
                Arrays.Add(array.Squeezed() with { Imaginary = imaginary });
            }
        }

        /// <summary>Named as s/field, or with the element's number between where there are several.</summary>
        private void ReadMembers(ReadOnlyMemory<byte> rest, string name, double count, bool hasFields, int depth)
        {
            string[] fields = [""];
            if (hasFields)
            {
                double length = NextNumbers(ref rest).FirstOrDefault();
                Require(length >= 1, "a structure's names have no length.");
                fields =
                [
                    .. Next(ref rest)
                        .Data.ToArray()
                        .Chunk((int)length)
                        .Select(field => "/" + Encoding.UTF8.GetString(field).Split('\0')[0]),
                ];
            }

            for (int element = 1; element <= count && fields.Length > 0; element++)
            {
                foreach (string field in fields)
                {
                    ReadMatrix(
                        Next(ref rest).Data,
                        count > 1 ? Invariant($"{name}/{element}{field}") : name + field,
                        depth + 1
                    );
                }
            }
        }

        private void Skip(string name, string reason) =>
            Arrays.Add(NumericArray.Skipped(name, new InputException($"{origin}: {name.Quoted()} {reason}")));
    }
}
