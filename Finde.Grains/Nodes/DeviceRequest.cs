using System.Text.Json.Serialization;

namespace Finde.Grains.Nodes;

/// <summary>The slots that a user asks a silo for. Null leaves a part to its default.</summary>
/// <param name="Gpus">Their numbers. Empty for none.</param>
internal sealed record DeviceRequest(int? CpuSlots = null, int[]? Gpus = null)
{
    /// <summary>Whether it must have a GPU, whichever it finds.</summary>
    public bool AllGpus { get; init; }

    [JsonIgnore]
    public bool NeedsGpus => AllGpus || Gpus is [_, ..];

    [JsonIgnore]
    public bool IsDefault => CpuSlots is null && Gpus is null && !AllGpus;

    /// <summary>What this leaves open is taken from <paramref name="earlier"/>.</summary>
    public DeviceRequest Over(DeviceRequest? earlier) =>
        (Gpus is null && !AllGpus && earlier is not null ? earlier : this) with
        {
            CpuSlots = CpuSlots ?? earlier?.CpuSlots,
        };
}
