using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;
using System.Text.Json;
using System.Text.Json.Nodes;
using Finde.Core.Serialization;
using Finde.Core.Text;

namespace Finde.Core.Models;

/// <summary>
/// An exported model: model.json, and its weights in model.safetensors, named and shaped as the state dict of PyTorch
/// modules <c>base</c> and <c>invariants</c>, each a Sequential of Linear or Conv1d layers with the activation between.
/// </summary>
internal static class ModelFolder
{
    public const string DescriptionFile = "model.json";
    public const string WeightsFile = "model.safetensors";

    /// <summary>The latest <see cref="ModelDescription.FormatVersion"/>.</summary>
    private const int FormatVersion = 3;

    public static void Write(string folder, ModelDescription description, double[] parameters)
    {
        var header = new JsonObject();
        List<double> data = [];
        foreach ((string name, int[] shape, int[] indices) in Tensors(description.Shape))
        {
            long[] offsets = [8L * data.Count, 8L * (data.Count + indices.Length)];
            header[name] = JsonSerializer.SerializeToNode(
                new
                {
                    dtype = "F64",
                    shape,
                    data_offsets = offsets,
                }
            );
            data.AddRange(indices.Select(index => parameters[index]));
        }

        // The format asks for the header to be padded with spaces, so that the data is aligned.
        string text = header.ToJsonString();
        byte[] headerBytes = Encoding.UTF8.GetBytes(text.PadRight((text.Length + 7) / 8 * 8));
        Directory.CreateDirectory(folder);
        byte[] length = BitConverter.GetBytes((long)headerBytes.Length);
        ReadOnlySpan<byte> weights = MemoryMarshal.AsBytes(CollectionsMarshal.AsSpan(data));
        File.WriteAllBytes(Path.Join(folder, WeightsFile), [.. length, .. headerBytes, .. weights]);

        JsonObject json = JsonSerializer.SerializeToNode(description, Json.Compact)!.AsObject();
        json.Insert(0, "format", description.FormatVersion);
        File.WriteAllText(Path.Join(folder, DescriptionFile), json.ToJsonString(Json.Indented) + "\n");
    }

    public static (ModelDescription Description, double[] Parameters) Read(string folder)
    {
        try
        {
            JsonNode json = JsonNode.Parse(TextFile.Read(Path.Join(folder, DescriptionFile), 4 << 20))!;
            if ((int)json["format"]! > FormatVersion)
            {
                throw new InputException($"{folder} was exported by a newer Finde. Upgrade Finde to open it.");
            }

            ModelDescription description = json.Deserialize<ModelDescription>(Json.Compact)!;
            byte[] file = File.ReadAllBytes(Path.Join(folder, WeightsFile));
            int start = 8 + checked((int)BinaryPrimitives.ReadInt64LittleEndian(file));
            JsonNode header = JsonNode.Parse(file.AsSpan(8..start))!;
            var parameters =
                description.IsSound() && description.Shape.Parameters <= file.Length / 8
                    ? new double[description.Shape.Parameters]
                    : throw new InvalidDataException(
                        $"the sizes and settings in {DescriptionFile} do not fit one another, or the weights."
                    );
            foreach ((string name, _, int[] indices) in Tensors(description.Shape))
            {
                JsonNode offsets = header[name]!["data_offsets"]!;
                double[] values = MemoryMarshal
                    .Cast<byte, double>(file.AsSpan((start + (int)offsets[0]!)..(start + (int)offsets[1]!)))
                    .ToArray();
                ArgumentOutOfRangeException.ThrowIfNotEqual(values.Length, indices.Length, name);
                indices.Zip(values).ToList().ForEach(weight => parameters[weight.First] = weight.Second);
            }

            return (description, parameters);
        }
        catch (Exception error) when (error is not (InputException or OutOfMemoryException))
        {
            throw new InputException($"{folder} is not a whole exported model: {error.Message.Printable()}");
        }
    }

    /// <summary>
    /// Each tensor's name, its shape, and where its elements lie in the parameter vector. PyTorch has a kernel's taps
    /// last.
    /// </summary>
    private static IEnumerable<(string Name, int[] Shape, int[] Indices)> Tensors(ModelShape model)
    {
        foreach ((int i, LayerShape layer) in model.Layers.Where(layer => layer.Weights > 0).Index())
        {
            string name = FormattableString.Invariant(
                $"{(i <= model.Depth ? "base" : "invariants")}.{2 * (i % (model.Depth + 1))}"
            );
            IEnumerable<int> indices =
                from output in Enumerable.Range(0, layer.Outputs)
                from input in Enumerable.Range(0, layer.Inputs)
                from tap in Enumerable.Range(0, layer.Taps)
                select layer.Offset + output * layer.FanIn + tap * layer.Inputs + input;
            int[] weights = [.. indices];
            yield return (
                name + ".weight",
                layer.Taps == 1 ? [layer.Outputs, layer.Inputs] : [layer.Outputs, layer.Inputs, layer.Taps],
                weights
            );
            yield return (name + ".bias", [layer.Outputs], [.. Enumerable.Range(layer.BiasOffset, layer.Outputs)]);
        }

        if (model.Masses is { } masses)
        {
            yield return ("log_masses", [masses.Outputs], [.. Enumerable.Range(masses.BiasOffset, masses.Outputs)]);
        }
    }
}
