using System.Text.Json.Nodes;

namespace Finde.Tests.Support;

/// <summary>Float64 answers from SciPy and PyTorch's autograd.</summary>
internal static class GoldenFiles
{
    public static string PathOf(string name) => Path.Join(AppContext.BaseDirectory, "Golden", name).Replace('\\', '/');

    public static JsonNode Read(string name) => JsonNode.Parse(File.ReadAllText(PathOf(name)));

    /// <summary>Nested arrays in row-major order; a layer gives its weights and then its biases.</summary>
    public static double[] Flat(this JsonNode? node) =>
        node switch
        {
            null => [],
            JsonArray array => [.. array.SelectMany(Flat)],
            JsonObject layer => [.. layer["weight"].Flat(), .. layer["bias"].Flat()],
            _ => [(double)node],
        };
}
