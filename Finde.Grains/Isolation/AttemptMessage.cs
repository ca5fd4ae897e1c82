using System.Text;
using Finde.Core.Serialization;
using Finde.Core.Trials;

namespace Finde.Grains.Isolation;

/// <summary>
/// What a silo and an attempt's process tell each other: JSON, followed by bytes. Both are the same program, so the
/// format has no version.
/// </summary>
internal sealed record AttemptMessage(AttemptMessage.Subject About)
{
    public enum Subject
    {
        /// <summary>From the silo. The bytes are those of the checkpoint to start from.</summary>
        Start,

        /// <summary>From the silo: the user's measurements, or the model that the trial trains on from.</summary>
        Input,

        /// <summary>From the silo: save a checkpoint and end.</summary>
        Stop,
        Progress,
        Checkpoint,
        Warning,

        /// <summary>The bytes are those of the model.</summary>
        Result,
        Error,
        OutOfMemory,
        EngineUnavailable,
    }

    public TrialSettings? Settings { get; init; }

    public string? Text { get; init; }

    public int Iteration { get; init; }

    public double? Loss { get; init; }

    public TrialResult? Result { get; init; }

    public bool MayFitAlone { get; init; }

    /// <summary>Null at the end of the stream, which is how the other side's death shows.</summary>
    public static (AttemptMessage Message, byte[]? Bytes)? Read(Stream stream)
    {
        using var reader = new BinaryReader(stream, Encoding.UTF8, leaveOpen: true);
        try
        {
            AttemptMessage message = Json.Read<AttemptMessage>(reader.ReadString());
            int length = reader.ReadInt32();
            byte[]? bytes = length < 0 ? null : new byte[length];
            stream.ReadExactly(bytes);
            return (message, bytes);
        }
        catch (IOException)
        {
            return null;
        }
    }

    /// <summary>Nothing happens if the other side has died.</summary>
    public void Write(Stream stream, byte[]? bytes = null)
    {
        try
        {
            using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
            writer.Write(Json.Write(this));
            writer.Write(bytes?.Length ?? -1);
            writer.Write(bytes ?? []);
        }
        catch (IOException) { }
    }
}
