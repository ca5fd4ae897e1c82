using Finde.Core.Engines.Simd;
using Finde.Core.Engines.Torch;
using Finde.Core.Models;

namespace Finde.Core.Engines;

internal static class EngineRegistry
{
    public const string LibTorchVariable = TorchProvider.FolderVariable;

    public static TorchProvider Torch { get; } = new();

    /// <summary>In order of preference.</summary>
    public static IReadOnlyList<IEngineProvider> All { get; } = [new SimdProvider(), Torch];

    /// <summary>Those that this process can use, which a silo advertises.</summary>
    public static EngineChoice[] Available() =>
        [.. All.Where(engine => engine.WhyUnavailable is null).Select(engine => engine.Kind)];

    /// <summary>Those that the choice allows and that can train the model, the preferred one first.</summary>
    public static IEnumerable<IEngineProvider> Capable(EngineChoice choice, BaseModel model, Variant variant) =>
        All.Where(engine => (choice == EngineChoice.Auto || choice == engine.Kind) && engine.CanTrain(model, variant));

    /// <inheritdoc cref="TorchProvider.GpuBytes"/>
    public static long? GpuBytes(string device) => Torch.GpuBytes(device);

    /// <inheritdoc cref="IEngineProvider.IsOutOfMemory"/>
    public static bool IsOutOfMemory(Exception error) =>
        error is OutOfMemoryException || All.Any(engine => engine.IsOutOfMemory(error));
}
