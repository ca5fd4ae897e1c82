using System.Globalization;
using System.Numerics;
using Finde.Core.Text;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;
using static System.FormattableString;
using Physical = Parquet.Meta.Type;

namespace Finde.Core.Data.Files.Binary;

/// <summary>What the integers or bytes of a Parquet column stand for.</summary>
/// <param name="Scale">Of a decimal: its digits after the point.</param>
internal sealed record ParquetMeaning(TimeUnit? Unit, int? Scale, bool IsUnsigned, bool IsHalf)
{
    /// <summary>The name of a type that gives its numbers a meaning which is not known here.</summary>
    public string? Unknown { get; init; }

    /// <summary>
    /// Takes the annotations off, so that Parquet.Net gives what is stored. It would round nanoseconds, and it decodes
    /// annotated types in only some of the encodings.
    /// </summary>
    public static ParquetMeaning TakeFrom(SchemaElement element)
    {
        (LogicalType? logical, ConvertedType? converted) = (element.LogicalType, element.ConvertedType);
        TimeUnit? unit = (logical?.TIMESTAMP?.Unit ?? logical?.TIME?.Unit, converted) switch
        {
            ({ NANOS: not null }, _) => TimeUnit.Nanosecond,
            ({ MICROS: not null }, _) or (_, ConvertedType.TIME_MICROS or ConvertedType.TIMESTAMP_MICROS) =>
                TimeUnit.Microsecond,
            ({ MILLIS: not null }, _) or (_, ConvertedType.TIME_MILLIS or ConvertedType.TIMESTAMP_MILLIS) =>
                TimeUnit.Millisecond,
            _ => logical?.DATE is not null || converted == ConvertedType.DATE ? TimeUnit.Day : null,
        };
        int? scale = logical?.DECIMAL?.Scale ?? (converted == ConvertedType.DECIMAL ? element.Scale ?? 0 : null);
        bool isUnsigned =
            logical?.INTEGER?.IsSigned == false || converted is >= ConvertedType.UINT_8 and <= ConvertedType.UINT_64;
        var meaning = new ParquetMeaning(unit, scale, isUnsigned, IsHalf: logical?.FLOAT16 is not null);

        bool isInteger = element.Type is Physical.INT32 or Physical.INT64;
        if (isInteger || scale is not null || meaning.IsHalf)
        {
            (element.LogicalType, element.ConvertedType) = (null, null);
        }

        bool isKnown =
            logical is null or { INTEGER: not null } or { UNKNOWN: not null } || unit is not null || scale is not null;
        return isInteger && !isKnown ? meaning with { Unknown = "a later version" } : meaning;
    }
}

/// <summary>One column of a Parquet file, through all of its row groups.</summary>
internal sealed class ParquetColumn(ParquetReader reader, DataField stored, ParquetMeaning meaning)
{
    /// <summary>What it holds, if that is neither numbers, times nor text.</summary>
    public string? OtherContent =>
        stored.SchemaElement!.Type switch
        {
            _ when stored.MaxRepetitionLevel > 0 => "lists",
            Physical.BOOLEAN => "flags",
            Physical.BYTE_ARRAY
            or Physical.FIXED_LEN_BYTE_ARRAY when !IsText && meaning is { Scale: null, IsHalf: false } => "raw bytes",
            _ => null,
        };

    private bool IsText => stored.ClrType == typeof(string) || stored.ClrType == typeof(ReadOnlyMemory<char>);

    public async Task<Column> Read(string name)
    {
        RefuseUnknown();
        if (IsText)
        {
            return Column.OfWords(name, await Values<ReadOnlyMemory<char>, string?>(text => $"{text}", null));
        }

        Physical type = stored.SchemaElement!.Type!.Value;
        TimeUnit? unit = type == Physical.INT96 ? new(TimeSpan.TicksPerSecond) : meaning.Unit;
        if (unit is not null)
        {
            List<long?> counts = await (
                type switch
                {
                    Physical.INT96 => Values<DateTime, long?>(time => time.Ticks, null),
                    Physical.INT32 => Values<int, long?>(count => count, null),
                    _ => Values<long, long?>(count => count == NumberType.NotATime ? null : count, null),
                }
            );
            return Column.Of(ColumnKind.DateTime, name, unit.Elapsed(counts));
        }

        List<double> numbers = await (
            type switch
            {
                Physical.DOUBLE => Numbers<double>(number => number),
                Physical.FLOAT => Numbers<float>(number => number),
                Physical.INT32 => Numbers<int>(number => meaning.IsUnsigned ? (uint)number : Scaled(number)),
                Physical.INT64 => Numbers<long>(number => meaning.IsUnsigned ? (ulong)number : Scaled(number)),
                _ when meaning.IsHalf => Numbers<ReadOnlyMemory<byte>>(bytes =>
                    (double)BitConverter.ToHalf(bytes.Span)
                ),
                _ => Numbers<ReadOnlyMemory<byte>>(bytes => Scaled(new BigInteger(bytes.Span, isBigEndian: true))),
            }
        );
        return Column.Of(
            ColumnKind.Number,
            name,
            numbers.Select(number => double.IsFinite(number) ? number : double.NaN)
        );
    }

    /// <summary>Through text, since a division by a power of ten would round twice.</summary>
    private double Scaled<T>(T digits)
        where T : IBinaryInteger<T> =>
        meaning.Scale is { } scale
            ? double.Parse(Invariant($"{digits}E{-scale}"), CultureInfo.InvariantCulture)
            : double.CreateTruncating(digits);

    private void RefuseUnknown()
    {
        if (meaning.Unknown is { } type && !IsText)
        {
            throw new UnreadException($"has a type of {type.Printable()}", "Save it as numbers or timestamps.");
        }

        foreach (ColumnMetaData chunk in reader.RowGroups.Select(Chunk))
        {
            if (chunk.Codec is CompressionCodec.LZO or > CompressionCodec.LZ4_RAW)
            {
                throw new UnreadException($"is compressed with {chunk.Codec}", "Save it with snappy or zstd.");
            }

            bool isFixedBytes = chunk.Type == Physical.FIXED_LEN_BYTE_ARRAY;
            bool IsUnknown(Encoding encoding) =>
                encoding > Encoding.BYTE_STREAM_SPLIT || (encoding == Encoding.BYTE_STREAM_SPLIT && isFixedBytes);
            if (chunk.Encodings.FindAll(IsUnknown) is [var unknown, ..])
            {
                throw new UnreadException($"has the encoding {unknown} for its type", "Save it with the default one.");
            }
        }
    }

    private ColumnMetaData Chunk(ParquetRowGroupReader group) =>
        group.GetMetadata(stored) is { MetaData: { } chunk, FilePath: null or "" }
            ? chunk
            : throw new UnreadException("is encrypted, or stored in another file");

    private Task<List<double>> Numbers<T>(Func<T, double> convert)
        where T : struct => Values(convert, double.NaN);

    /// <summary>Only the values that are there are stored. A level for each row says which those are.</summary>
    private async Task<List<TValue>> Values<T, TValue>(Func<T, TValue> convert, TValue missing)
        where T : struct
    {
        List<TValue> all = [];
        foreach (ParquetRowGroupReader group in reader.RowGroups)
        {
            ByteCursor.Require(Chunk(group).NumValues == group.RowCount, "a column has not as many values as rows.");
            var present = new T[group.RowCount];
            var levels = new int[group.RowCount];
            await group.ReadRawAsync<T>(stored, present, levels.AsMemory(), null);
            int next = 0;
            all.AddRange(
                levels.Select(level => level == stored.MaxDefinitionLevel ? convert(present[next++]) : missing)
            );
        }

        return all;
    }
}
