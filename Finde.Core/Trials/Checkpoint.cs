using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Security.Cryptography;
using System.Text;
using Finde.Core.Models;
using Finde.Core.Serialization;

namespace Finde.Core.Trials;

/// <summary>
/// A trial between two iterations. A trained model is its last checkpoint, less the optimiser's state. The sampler
/// needs no state beyond <paramref name="Iteration"/>. docs/architecture.md gives the stored layout.
/// </summary>
/// <param name="Iteration">How many are done.</param>
/// <param name="Losses">
/// The loss summed over each of <see cref="Training.CurvePoints"/> equal stretches of the iterations.
/// </param>
internal sealed record Checkpoint(
    int Iteration,
    double StepSize,
    double Seconds,
    ModelDescription Model,
    double[] Losses,
    double[] Parameters,
    double[] OptimizerState
)
{
    /// <summary>
    /// Version 2 has the layout of version 1. It marks the models that releases before 1.2.0 would misread.
    /// </summary>
    private const int FormatVersion = 2;

    private static ReadOnlySpan<byte> Magic => "FINDECKP"u8;

    /// <exception cref="InvalidDataException">The bytes are damaged.</exception>
    public static Checkpoint Read(ReadOnlySpan<byte> bytes)
    {
        if (
            bytes.Length < 16 + SHA256.HashSizeInBytes
            || !bytes.StartsWith(Magic)
            || !bytes.EndsWith(SHA256.HashData(bytes[..^SHA256.HashSizeInBytes]))
        )
        {
            throw new InvalidDataException("The checkpoint is damaged: its checksum does not match.");
        }

        NewerFormatException.ThrowIfNewer(
            "The checkpoint",
            BinaryPrimitives.ReadInt32LittleEndian(bytes[8..]),
            FormatVersion
        );
        using var reader = new BinaryReader(new MemoryStream(bytes[12..].ToArray()));
        Header header = Json.Read<Header>(Encoding.UTF8.GetString(reader.ReadBytes(reader.ReadInt32())));
        return new(
            header.Iteration,
            header.StepSize,
            header.Seconds,
            header.Model,
            ReadVector(reader),
            ReadVector(reader),
            ReadVector(reader)
        );
    }

    /// <summary>For each stretch that has been begun, its last iteration so far and its mean loss.</summary>
    /// <param name="iterations">Of the whole training.</param>
    public IEnumerable<(double Iteration, double Loss)> LossCurve(int iterations)
    {
        long End(int stretch) => Math.Min(Iteration, ((stretch + 1L) * iterations + Losses.Length - 1) / Losses.Length);

        IEnumerable<int> begun = Enumerable.Range(0, Losses.Length).Where(stretch => End(stretch) > End(stretch - 1));
        return begun.Select(stretch => ((double)End(stretch), Losses[stretch] / (End(stretch) - End(stretch - 1))));
    }

    public Checkpoint WithShape(ModelShape shape) => this with { Model = Model with { Shape = shape } };

    public byte[] ToBytes()
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        byte[] header = Encoding.UTF8.GetBytes(Json.Write(new Header(Iteration, StepSize, Seconds, Model)));
        writer.Write(Magic);
        writer.Write(Model.FormatVersion > 2 ? FormatVersion : 1);
        writer.Write(header.Length);
        writer.Write(header);
        WriteVector(writer, Losses);
        WriteVector(writer, Parameters);
        WriteVector(writer, OptimizerState);
        writer.Write(SHA256.HashData(stream.GetBuffer().AsSpan(0, (int)stream.Length)));
        return stream.ToArray();
    }

    /// <summary>As float32 where that loses nothing.</summary>
    private static void WriteVector(BinaryWriter writer, double[] values)
    {
        bool narrow = Array.TrueForAll(values, value => (float)value == value);
        writer.Write(values.Length);
        writer.Write(narrow ? sizeof(float) : sizeof(double));
        writer.Write(
            narrow
                ? MemoryMarshal.AsBytes<float>(Array.ConvertAll(values, value => (float)value))
                : MemoryMarshal.AsBytes<double>(values)
        );
    }

    private static double[] ReadVector(BinaryReader reader)
    {
        int count = reader.ReadInt32();
        int size = reader.ReadInt32();
        ReadOnlySpan<byte> bytes = reader.ReadBytes(count * size);
        return size == sizeof(float)
            ? Array.ConvertAll(MemoryMarshal.Cast<byte, float>(bytes).ToArray(), value => (double)value)
            : MemoryMarshal.Cast<byte, double>(bytes).ToArray();
    }

    private sealed record Header(int Iteration, double StepSize, double Seconds, ModelDescription Model);
}
