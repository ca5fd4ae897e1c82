using System.Text.Json;
using System.Text.Json.Serialization;

namespace Finde.Core.Formulas;

/// <summary>
/// A formula as text, in which u1 is the state's first element. A stored model thus needs no column names to be read.
/// </summary>
internal sealed class ExpressionJson : JsonConverter<Expression>
{
    private const int MaxElements = 10_000;

    public override Expression Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        FormulaParser.ParseStored(reader.GetString() ?? "", Numbered(MaxElements));

    public override void Write(Utf8JsonWriter writer, Expression value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value.Print(Numbered(value.RequiredDimension)));

    private static string[] Numbered(int count) =>
        [.. Enumerable.Range(1, count).Select(i => FormattableString.Invariant($"u{i}"))];
}
