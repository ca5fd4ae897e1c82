namespace Finde.Core.Data.Files.Binary;

/// <summary>
/// Classic NetCDF, versions 1, 2 and 5: lists of dimensions, attributes and variables, and then the numbers, all
/// big-endian. NetCDF-4 is HDF5.
/// </summary>
internal sealed class NetCdfFormat : IFileFormat
{
    /// <summary>Every name, value and variable is padded to a multiple of this.</summary>
    private const int Alignment = 4;

    public string Broken => "a damaged NetCDF file";

    public bool Matches(ReadOnlySpan<byte> start) => start is [(byte)'C', (byte)'D', (byte)'F', 1 or 2 or 5, ..];

    public List<RawTable> Read(DataFile file, ReadOptions options, ReadLimits limits)
    {
        List<Variable> variables = new Header(file).ReadVariables();

        // Variables along the unlimited dimension take turns, one record each. A lone one has no padding.
        long[] slabs = [.. variables.Where(variable => variable.HasRecords).Select(variable => variable.SlabBytes)];
        long stride = slabs is [var lone] ? lone : slabs.Sum(slab => (slab + Alignment - 1) / Alignment * Alignment);
        byte[] Bytes(Variable variable)
        {
            int records = variable.HasRecords ? variable.Shape[0] : 1;
            int slab = (int)variable.SlabBytes;
            ByteCursor.Require(variable.Start + (records - 1) * stride + slab <= file.Length, "it is cut short.");
            var bytes = new byte[records * slab];
            for (int record = 0; record < records; record++)
            {
                var cursor = new ByteCursor(file.Stream, variable.Start + record * stride, file.Length);
                cursor.Read(bytes.AsSpan(record * slab, slab));
            }

            return bytes;
        }

        Entry Declare(Variable own) =>
            own.Meaning.Declare(own.Name, own.Shape, own.Dimensions, own.Type, () => Bytes(own));

        HashSet<string> bounds = [.. variables.Select(variable => variable.Meaning.Bounds)];
        List<Entry> entries = [.. variables.Where(variable => !bounds.Contains(variable.Name)).Select(Declare)];
        return new ArrayFile(file.Path, "NetCDF", file.Length).Read(entries, options, limits);
    }

    private sealed record Dimension(string Name, int Length, bool IsUnlimited);

    private sealed record Variable(string Name, Dimension[] Axes, CfConventions Meaning, ElementType Type, long Start)
    {
        public int[] Shape => [.. Axes.Select(axis => axis.Length)];

        public string[] Dimensions => [.. Axes.Select(axis => axis.Name)];

        public bool HasRecords => Axes is [{ IsUnlimited: true }, ..];

        /// <summary>Of one record, or of the whole if it has none.</summary>
        public long SlabBytes =>
            Shape.Skip(HasRecords ? 1 : 0).Aggregate((long)Type.Size, (product, size) => checked(product * size));
    }

    private sealed class Header(DataFile file)
    {
        private readonly ByteCursor _cursor = new(file.Stream, 4, file.Length) { IsBigEndian = true };
        private readonly int _version = file.Start[3];

        public List<Variable> ReadVariables()
        {
            int records = Entry.Length(Count());
            List<Dimension> dimensions = List(() =>
            {
                (string name, int length) = (Name(), Entry.Length(Count()));
                return new Dimension(name, length == 0 ? records : length, IsUnlimited: length == 0);
            });
            List(Attribute);
            return List(() => Variable(dimensions));
        }

        private Variable Variable(List<Dimension> dimensions)
        {
            string name = Name();
            Dimension[] axes = [.. Several(() => dimensions[(int)Count()])];
            var meaning = new CfConventions(List(Attribute).ToDictionary(), isNetCdf: true);
            ElementType type = Type();

            // The stated size overflows in a large variable, so it is worked out instead.
            Count();
            return new(name, axes, meaning, type, _cursor.Integer(_version == 1 ? 4 : 8));
        }

        private (string Name, AttributeValue Value) Attribute()
        {
            (string name, ElementType type) = (Name(), Type());
            byte[] bytes = Padded(Count() * type.Size);
            return type is NumberType number
                ? (name, new(number.ReadAll(new(bytes, bytes.Length / type.Size, type.Size)), []))
                : (name, new([], [TextType.UpToZero(bytes)]));
        }

        private ElementType Type() =>
            _cursor.Integer(4) switch
            {
                1 => new NumberType('i', 1),
                2 => new TextType(1, TextType.UpToZero),
                3 => new NumberType('i', 2, IsBigEndian: true),
                4 => new NumberType('i', 4, IsBigEndian: true),
                5 => new NumberType('f', 4, IsBigEndian: true),
                6 => new NumberType('f', 8, IsBigEndian: true),
                7 => new NumberType('u', 1),
                8 => new NumberType('u', 2, IsBigEndian: true),
                9 => new NumberType('u', 4, IsBigEndian: true),
                10 => new NumberType('i', 8, IsBigEndian: true),
                11 => new NumberType('u', 8, IsBigEndian: true),
                _ => throw new InvalidDataException("numbers are of an unknown type."),
            };

        /// <summary>A list begins with a tag for what it holds, which its place already says.</summary>
        private List<T> List<T>(Func<T> read)
        {
            _cursor.Skip(4);
            return Several(read);
        }

        private List<T> Several<T>(Func<T> read)
        {
            int count = Entry.Length(Count());
            ReadLimits.CheckEntries(file.Path, count, depth: 0);
            return [.. Enumerable.Range(0, count).Select(_ => read())];
        }

        private long Count() => _cursor.Integer(_version == 5 ? 8 : 4);

        private string Name() => TextType.UpToZero(Padded(Count()));

        private byte[] Padded(long size)
        {
            byte[] bytes = _cursor.Bytes(size);
            _cursor.SkipPadding(size, Alignment);
            return bytes;
        }
    }
}
