using System.Globalization;
using System.Text.Json;
using CsvHelper;
using Finde.Core.Serialization;
using Finde.Core.Sweeps;

namespace Finde.Reports.Tables;

/// <summary>Plain values in rows and named columns, for pandas, R or a spreadsheet.</summary>
internal sealed record Records(string[] Names, IEnumerable<object?[]> Rows)
{
    public static Records Of<T>(IEnumerable<T> items, IReadOnlyList<(string Name, Func<T, object?> Value)> columns) =>
        new(
            [.. columns.Select(column => column.Name)],
            items.Select(item => columns.Select(column => column.Value(item)).ToArray())
        );

    /// <summary>A table that has crossed the network holds its settings as JSON.</summary>
    public static object? Plain(object? value) =>
        value switch
        {
            JsonElement { ValueKind: JsonValueKind.Number } number => number.GetDouble(),
            JsonElement { ValueKind: JsonValueKind.String } text => text.GetString(),
            JsonElement flag => flag.GetBoolean(),
            _ => value,
        };

    public void WriteCsv(TextWriter writer)
    {
        using var csv = CsvWriter.Create(writer, new CsvWriterOptions { NewLine = "\n" }, leaveOpen: true);
        foreach (object?[] row in Rows.Prepend([.. Names]))
        {
            foreach (object? value in row)
            {
                csv.WriteField(value is string text ? AsText(text) : ValueKind.Format(value ?? ""));
            }

            csv.EndRecord();
        }

        csv.Flush();
    }

    public string ToCsv()
    {
        using var text = new StringWriter(CultureInfo.InvariantCulture);
        WriteCsv(text);
        return text.ToString();
    }

    /// <summary>An array of objects.</summary>
    public string ToJson()
    {
        var objects = Rows.Select(row => new OrderedDictionary<string, object?>(Names.Zip(row, KeyValuePair.Create)));
        return JsonSerializer.Serialize(objects, Json.Indented) + "\n";
    }

    /// <summary>A spreadsheet would run text that begins like a formula, unless an apostrophe comes first.</summary>
    private static string AsText(string text) => text is ['=' or '+' or '-' or '@', ..] ? "'" + text : text;
}
