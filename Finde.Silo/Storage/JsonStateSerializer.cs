using System.Text.Json;
using Finde.Core.Serialization;
using Orleans.Storage;

namespace Finde.Silo.Storage;

/// <summary>
/// Grain state as { "format": 1, "state": … }. Orleans' default serializer stores CLR type names, and reloads a zero or
/// false as the field's initialiser.
/// </summary>
internal sealed class JsonStateSerializer : IGrainStorageSerializer
{
    private const int FormatVersion = 1;

    public BinaryData Serialize<T>(T? input) =>
        new(JsonSerializer.SerializeToUtf8Bytes(new { format = FormatVersion, state = input }, Json.Compact));

    public T? Deserialize<T>(BinaryData input) => Read<T>(input);

    public static T? Read<T>(ReadOnlyMemory<byte> input)
    {
        using var document = JsonDocument.Parse(input);
        NewerFormatException.ThrowIfNewer(
            "A stored sweep",
            document.RootElement.GetProperty("format").GetInt32(),
            FormatVersion
        );
        return document.RootElement.GetProperty("state").Deserialize<T>(Json.Compact);
    }
}
