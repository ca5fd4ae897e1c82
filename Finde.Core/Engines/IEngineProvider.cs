using Finde.Core.Models;

namespace Finde.Core.Engines;

/// <summary>The setting <c>engine</c>.</summary>
internal enum EngineChoice
{
    /// <summary>The first of <see cref="EngineRegistry.All"/> that can train the model on its slot's device.</summary>
    Auto,
    Simd,
    Torch,
}

/// <summary>
/// One engine as the rest of Finde sees it: what it can train, where, and whether this process has it.
/// </summary>
internal interface IEngineProvider
{
    EngineChoice Kind { get; }

    bool SupportsGpu { get; }

    /// <summary>The time of an iteration on a core, relative to simd's.</summary>
    double RelativeCost { get; }

    /// <summary>Why this process cannot use it, as far as is known without loading anything. Null if it can.</summary>
    string? WhyUnavailable { get; }

    /// <summary>Why its native library does not load, or null if it does. Asking loads it.</summary>
    string? LoadError => null;

    bool CanTrain(BaseModel model, Variant variant);

    /// <param name="device">"cpu" or "cuda:N".</param>
    /// <exception cref="EngineUnavailableException">Its native library does not load.</exception>
    IEngine Create(EngineSetup setup, string device);

    /// <summary>Whether an error of this engine's means that its device ran out of memory.</summary>
    bool IsOutOfMemory(Exception error) => false;
}

/// <summary>The silo is at fault, not the trial, which another silo can take.</summary>
internal sealed class EngineUnavailableException(string reason) : Exception(reason);
