using System.Text.Json;
using System.Text.Json.Nodes;
using Apache.Arrow.Ipc;
using Apache.Arrow.Types;
using Finde.Core.Text;
using Parquet;
using Parquet.Meta;
using Parquet.Schema;
using ArrowField = Apache.Arrow.Field;

namespace Finde.Core.Data.Files.Binary;

/// <summary>Apache Parquet, with what Arrow and pandas note in it about durations and the index.</summary>
internal sealed class ParquetFormat : IFileFormat
{
    /// <summary>What pandas calls an index that has no name.</summary>
    private const string IndexPrefix = "__index_level_";

    public string Broken => "a damaged or unusual Parquet file";

    public bool Matches(ReadOnlySpan<byte> start) =>
        start is [(byte)'P', (byte)'A', (byte)'R', (byte)'1', < (byte)' ', ..];

    public List<RawTable> Read(DataFile file, ReadOptions options, ReadLimits limits)
    {
        RawTable table = Task.Run(() => ReadTable(file, limits)).GetAwaiter().GetResult();
        return table.Columns is [{ Values.Count: > 0 }, ..] ? [table] : [];
    }

    private static async Task<RawTable> ReadTable(DataFile file, ReadLimits limits)
    {
        ParquetFooter.Check(file);
        await using ParquetReader reader = await ParquetReader.CreateAsync(file.Stream, leaveStreamOpen: true);
        FileMetaData footer = reader.Metadata!;
        ReadLimits.CheckColumns(file.Path, footer.Schema.Count(element => element.Type is not null));
        var meanings = footer.Schema.ToDictionary(element => element, ParquetMeaning.TakeFrom);
        DataField[] fields = reader.Schema.GetDataFields();

        double rows = footer.RowGroups.Sum(group => Math.Abs((double)group.NumRows));
        double count = rows * fields.Count(field => field.MaxRepetitionLevel == 0);
        double bytes = footer.RowGroups.Sum(group => Math.Abs((double)group.TotalByteSize));
        limits.AddValues(file.Path, count);
        new ReadLimits().AddBytes(file.Path, (long)bytes);
        ReadLimits.CheckStored(file.Path, Math.Max(count * sizeof(double), bytes), file.Length);

        var table = new RawTable(file.Path, "Parquet", []);
        IReadOnlyList<ArrowField> arrowFields = ArrowFields(reader);
        foreach (DataField field in fields)
        {
            List<string> path = field.Path.ToList();
            string name = (field.MaxRepetitionLevel > 0 ? path[0] : string.Join('.', path)).Printable();
            ParquetMeaning meaning = WithArrow(meanings[field.SchemaElement!], arrowFields, path);
            var column = new ParquetColumn(reader, field, meaning);
            if (column.OtherContent is { } other)
            {
                table.Warnings.Add($"The column {name.Quoted()} holds {other}, and was left out.");
                continue;
            }

            try
            {
                table.Columns.Add(await column.Read(name));
            }
            catch (UnreadException why)
            {
                throw table.Error($"the column {name.Quoted()} {why.Message}");
            }
        }

        PutIndexFirst(table.Columns, reader.CustomMetadata.GetValueOrDefault("pandas"), (int)rows);
        return table;
    }

    private static IReadOnlyList<ArrowField> ArrowFields(ParquetReader reader)
    {
        if (!reader.CustomMetadata.TryGetValue("ARROW:schema", out string? encoded))
        {
            return [];
        }

        using var arrow = new ArrowStreamReader(Convert.FromBase64String(encoded));
        return arrow.Schema.FieldsList;
    }

    /// <summary>Parquet has no type for durations, nor for pandas' periods. They are plain integers in it.</summary>
    private static ParquetMeaning WithArrow(ParquetMeaning meaning, IReadOnlyList<ArrowField> fields, List<string> path)
    {
        ArrowField? field = fields.FirstOrDefault(field => field.Name == path[0]);
        if (field?.Metadata?.GetValueOrDefault("ARROW:extension:name") is { } extension)
        {
            return meaning with { Unknown = extension };
        }

        return (field?.DataType is DictionaryType dictionary ? dictionary.ValueType : field?.DataType) switch
        {
            StructType inner when path.Count > 1 => WithArrow(meaning, inner.Fields, path[1..]),
            DurationType duration => meaning with { Unit = TimeUnit.Named($"{duration.Unit}".ToLowerInvariant()) },
            _ => meaning,
        };
    }

    /// <summary>
    /// As pandas would write it to text. An index that is a range is stored in the notes alone, and counts only if it
    /// has a name.
    /// </summary>
    private static void PutIndexFirst(List<Column> columns, string? notes, int rows)
    {
        static bool IsUnnamed(Column column) => column.Name!.StartsWith(IndexPrefix, StringComparison.Ordinal);
        Column? Level(JsonNode? level)
        {
            if (level?.GetValueKind() != JsonValueKind.Object)
            {
                return columns.Find(column => column.Name == $"{level}");
            }

            // Notes that were copied from a longer or shorter table no longer describe this one.
            (double start, double step) = ((double)level["start"]!, (double)level["step"]!);
            double length = Math.Ceiling(((double)level["stop"]! - start) / step);
            IEnumerable<double> values = Enumerable.Range(0, rows).Select(row => start + row * step);
            return level["name"] is { } name && length == rows
                ? Column.Of(ColumnKind.Number, $"{name}".Printable(), values)
                : null;
        }

        JsonArray levels = JsonNode.Parse(notes ?? "{}")?["index_columns"] as JsonArray ?? [];
        Column[] ordered = [.. levels.Select(Level).OfType<Column>().Union(columns.Where(IsUnnamed)).Union(columns)];
        Array.ForEach(ordered, column => column.Name = IsUnnamed(column) ? null : column.Name);
        columns.Clear();
        columns.AddRange(ordered);
    }
}
