using Finde.Core;
using Finde.Core.Engines;
using Finde.Core.Trials;

namespace Finde.Silo.Hosting;

/// <summary>The slots that a silo declares.</summary>
internal static class Slots
{
    public const int Max = 1024;

    /// <param name="cpuSlots">
    /// By default the cores that the GPU slots leave, since each of those keeps a core busy.
    /// </param>
    /// <param name="gpus">By default all <paramref name="gpusFound"/>.</param>
    public static string[] Declare(int? cpuSlots, int[]? gpus, int slotsPerGpu, int gpusFound)
    {
        gpus ??= [.. Enumerable.Range(0, gpusFound)];
        if (gpus.Any(gpu => gpu >= gpusFound))
        {
            throw new InputException(
                $"--gpus names GPU {gpus.Max()}, but "
                    + $"{(gpusFound > 0 ? $"they are numbered 0 to {gpusFound - 1}." : EngineRegistry.Torch.WhyNoGpu())}"
            );
        }

        string[] gpuSlots = [.. gpus.Distinct().SelectMany(gpu => Enumerable.Repeat($"cuda:{gpu}", slotsPerGpu))];
        int cores = cpuSlots ?? Math.Max(0, Environment.ProcessorCount - gpuSlots.Length);
        return [.. gpuSlots, .. Enumerable.Repeat(Training.Cpu, cores)];
    }
}
