using System.Globalization;
using System.Numerics;
using Finde.Core.Text;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;
using static System.FormattableString;
using Physical = Parquet.Meta.Type;

namespace Finde.Core.Data.Files.Binary;

/// <summary>One column of a Parquet file, through all of its row groups.</summary>
internal sealed class ParquetColumn(ParquetReader reader, DataField stored, ParquetMeaning meaning)
{
    /// <summary>Text serves only as labels, and a dictionary can repeat a long word in every row at no cost.</summary>
    private const int MaxLabelLength = 256;

    /// <summary>What it holds, if that is neither numbers, times nor text.</summary>
    public string? OtherContent =>
        stored.MaxRepetitionLevel > 0 ? "lists"
        : stored.ClrType == typeof(bool) ? "flags"
        : IsBytes && !IsText && meaning is { Unit: null, Scale: null, IsHalf: false } ? "raw bytes"
        : null;

    private bool IsBytes => stored.SchemaElement!.Type is Physical.BYTE_ARRAY or Physical.FIXED_LEN_BYTE_ARRAY;

    private bool IsText => stored.ClrType == typeof(string) || stored.ClrType == typeof(ReadOnlyMemory<char>);

    public async Task<Column> Read(string name)
    {
        RefuseUnknown();
        if (IsText)
        {
            var words = await Values<ReadOnlyMemory<char>, ReadOnlyMemory<char>>(word => word, default);
            return Column.OfWords(name, words.Select(word => $"{word[..Math.Min(word.Length, MaxLabelLength)]}"));
        }

        Physical type = stored.SchemaElement!.Type!.Value;
        if (meaning.Unit is { } unit)
        {
            List<Int128?> counts = await (
                type switch
                {
                    _ when IsBytes => Values<ReadOnlyMemory<byte>, Int128?>(stamp => Nanoseconds(stamp.Span), null),
                    Physical.INT32 => Values<int, Int128?>(count => count, null),
                    _ => Values<long, Int128?>(count => count == NumberType.NotATime ? null : count, null),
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
                _ => Numbers<ReadOnlyMemory<byte>>(OfBytes),
            }
        );
        return Column.Of(ColumnKind.Number, name, numbers);
    }

    /// <summary>The older timestamp, INT96, is the nanoseconds of a day and then the number of that day.</summary>
    private static Int128 Nanoseconds(ReadOnlySpan<byte> stamp) =>
        BitConverter.ToInt64(stamp)
        + (Int128)BitConverter.ToInt32(stamp[8..]) * TimeSpan.TicksPerDay * TimeSpan.NanosecondsPerTick;

    private double OfBytes(ReadOnlyMemory<byte> bytes) =>
        meaning.IsHalf
            ? (double)BitConverter.ToHalf(bytes.Span)
            : Scaled(new BigInteger(bytes.Span, isBigEndian: true));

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
            // Hadoop puts a frame round the older LZ4, which Parquet.Net would take for the numbers.
            if (chunk.Codec is CompressionCodec.LZO or CompressionCodec.LZ4 or > CompressionCodec.LZ4_RAW)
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
        where T : struct =>
        Values<T, double>(
            value => convert(value) is var number && double.IsFinite(number) ? number : double.NaN,
            double.NaN
        );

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
