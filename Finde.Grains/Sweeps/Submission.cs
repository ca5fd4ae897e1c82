using System.Collections;
using System.Numerics;
using System.Text.Json.Serialization;
using Finde.Grains.Nodes;

namespace Finde.Grains.Sweeps;

/// <summary>
/// The part of a sweep's stored state that changes. It is written when a user acts, and never when a trial ends.
/// </summary>
internal sealed record Submission
{
    public DateTimeOffset Time { get; init; }

    public bool Cancelled { get; init; }

    /// <summary>Why Finde stopped the sweep early, if it did.</summary>
    public string? StopReason { get; init; }

    /// <summary>In a home: the slots that the sweep was last run with, for the commands that resume it.</summary>
    public DeviceRequest? Devices { get; init; }

    /// <summary>One bit for each seed of each cell, lowest first: whether its result already existed.</summary>
    public byte[] Reused { get; init; } = [];

    /// <summary>How many candidates of its searches already had a score.</summary>
    public int ReusedCandidates { get; init; }

    [JsonIgnore]
    public int ReusedCount => Reused.Sum(bits => BitOperations.PopCount(bits));

    public static Submission At(DateTimeOffset time, bool[] reused)
    {
        var bytes = new byte[(reused.Length + 7) / 8];
        new BitArray(reused).CopyTo(bytes, 0);
        return new Submission { Time = time, Reused = bytes };
    }

    public bool WasReused(int index) => index / 8 < Reused.Length && (Reused[index / 8] >> (index % 8) & 1) == 1;
}
