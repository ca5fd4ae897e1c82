using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Serialization;

namespace Finde.Core.Serialization;

/// <summary>
/// The one JSON dialect of messages, stored records and output: camel case, lower-case enums, no type names.
/// </summary>
internal static class Json
{
    public static JsonSerializerOptions Compact { get; } =
        new(JsonSerializerDefaults.Web)
        {
            Converters = { new JsonStringEnumConverter(new LowerCase(), allowIntegerValues: false) },
        };

    /// <summary>
    /// For people and files. It leaves &lt; and &amp; as they are, so it must never be set into HTML.
    /// </summary>
    public static JsonSerializerOptions Indented { get; } =
        new(Compact)
        {
            WriteIndented = true,
            NewLine = "\n",
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };

    public static string Write<T>(T value) => JsonSerializer.Serialize(value, Compact);

    public static T Read<T>(string json) =>
        JsonSerializer.Deserialize<T>(json, Compact)
        ?? throw new JsonException($"Expected a {typeof(T).Name}, found null.");

    /// <summary>An enum value as users write and read it.</summary>
    public static string Word<TEnum>(this TEnum value)
        where TEnum : struct, Enum => value.ToString().ToLowerInvariant();

    private sealed class LowerCase : JsonNamingPolicy
    {
        public override string ConvertName(string name) => name.ToLowerInvariant();
    }
}
