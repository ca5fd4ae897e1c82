using Finde.Core.Text;
using Parquet;
using Parquet.Schema;

namespace Finde.Core.Data.Files;

/// <summary>Apache Parquet, with columns of numbers, dates or text.</summary>
internal sealed class ParquetFormat : IFileFormat
{
    /// <summary>What pandas calls an index that has no name.</summary>
    private const string IndexPrefix = "__index_level_";

    public bool Matches(ReadOnlySpan<byte> start) =>
        start is [(byte)'P', (byte)'A', (byte)'R', (byte)'1', < (byte)' ', ..];

    public List<RawTable> Read(DataFile file, ReadOptions options, ReadLimits limits)
    {
        try
        {
            return
                Task.Run(() => ReadTable(file, limits)).GetAwaiter().GetResult()
                    is { Columns: [{ Values.Count: > 0 }, ..] } table
                ? [table]
                : [];
        }
        catch (Exception error) when (error is not InputException)
        {
            throw new InputException(
                $"{file.Path} is a damaged or unusual Parquet file: {error.GetBaseException().Message.FirstLine()}"
            );
        }
    }

    private static async Task<RawTable> ReadTable(DataFile file, ReadLimits limits)
    {
        await using ParquetReader reader = await ParquetReader.CreateAsync(file.Stream, leaveStreamOpen: true);
        var table = new RawTable(file.Path, "Parquet", []);
        DataField[] fields = [.. reader.Schema.GetDataFields().Where(field => field.MaxRepetitionLevel == 0)];
        if (fields.Length > ReadLimits.MaxColumns)
        {
            throw table.Error(
                FormattableString.Invariant($"it has more than the limit of {ReadLimits.MaxColumns} columns.")
            );
        }

        limits.AddValues(
            file.Path,
            fields.Length * reader.Metadata!.RowGroups.Sum(group => Math.Abs((double)group.NumRows))
        );
        new ReadLimits().AddBytes(file.Path, reader.Metadata.RowGroups.Sum(group => group.TotalByteSize));
        table.Warnings.AddRange(
            reader
                .Schema.GetDataFields()
                .Except(fields)
                .Select(field => $"The column {field.Path.FirstPart!.Quoted()} holds lists, and was left out.")
        );
        foreach (
            DataField field in fields.OrderBy(field => !field.Name.StartsWith(IndexPrefix, StringComparison.Ordinal))
        )
        {
            string? name = field.Name.StartsWith(IndexPrefix, StringComparison.Ordinal)
                ? null
                : string.Join('.', field.Path.ToList()).Printable();
            table.Columns.Add(await ReadColumn(reader, field, name));
        }

        return table;
    }

    private static Task<Column> ReadColumn(ParquetReader reader, DataField field, string? name)
    {
        long? start = null;
        double Seconds(long ticks) => (double)(ticks - (start ??= ticks)) / TimeSpan.TicksPerSecond;
        Task<Column> Numbers<T>()
            where T : struct, System.Numerics.INumberBase<T> =>
            Values<T>(ColumnKind.Number, value =>
                double.CreateTruncating(value) is var number && double.IsFinite(number) ? number : double.NaN
            );
        async Task<Column> Values<T>(ColumnKind kind, Func<T, double> convert)
            where T : struct
        {
            var column = new Column(kind, name);
            for (int group = 0; group < reader.RowGroupCount; group++)
            {
                using ParquetRowGroupReader rows = reader.OpenRowGroupReader(group);
                var values = new T?[field.IsNullable ? rows.RowCount : 0];
                var required = new T[field.IsNullable ? 0 : rows.RowCount];
                await (
                    field.IsNullable
                        ? rows.ReadAsync<T>(field, values.AsMemory())
                        : rows.ReadAsync<T>(field, required.AsMemory())
                );
                Array.ForEach(values, value => column.Values.Add(value is { } given ? convert(given) : double.NaN));
                Array.ForEach(required, value => column.Values.Add(convert(value)));
            }

            return column;
        }

        return field.ClrType.Name switch
        {
            nameof(Double) => Numbers<double>(),
            nameof(Single) => Numbers<float>(),
            nameof(Decimal) => Numbers<decimal>(),
            nameof(Int64) => Numbers<long>(),
            nameof(Int32) => Numbers<int>(),
            nameof(Int16) => Numbers<short>(),
            nameof(SByte) => Numbers<sbyte>(),
            nameof(UInt64) => Numbers<ulong>(),
            nameof(UInt32) => Numbers<uint>(),
            nameof(UInt16) => Numbers<ushort>(),
            nameof(Byte) => Numbers<byte>(),
            nameof(DateTime) => Values<DateTime>(ColumnKind.DateTime, time => Seconds(time.Ticks)),
            nameof(DateOnly) => Values<DateOnly>(ColumnKind.DateTime, day =>
                Seconds(day.DayNumber * TimeSpan.TicksPerDay)
            ),
            nameof(TimeOnly) => Values<TimeOnly>(ColumnKind.DateTime, time => Seconds(time.Ticks)),
            nameof(TimeSpan) => Values<TimeSpan>(ColumnKind.DateTime, span => Seconds(span.Ticks)),
            _ => Words(reader, field, name),
        };
    }

    /// <summary>A column of any other type, such as flags, counts as text that is never the same as a number.</summary>
    private static async Task<Column> Words(ParquetReader reader, DataField field, string? name)
    {
        List<string?> words = [];
        bool isText = field.ClrType == typeof(string) || field.ClrType == typeof(ReadOnlyMemory<char>);
        for (int group = 0; group < reader.RowGroupCount; group++)
        {
            using ParquetRowGroupReader rows = reader.OpenRowGroupReader(group);
            string?[] own = [.. Enumerable.Repeat(field.ClrType.Name, (int)rows.RowCount)];
            if (isText)
            {
                await rows.ReadAsync(field, own.AsMemory());
            }

            words.AddRange(own);
        }

        return Column.OfWords(name, words);
    }
}
