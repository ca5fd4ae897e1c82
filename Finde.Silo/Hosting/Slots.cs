using Finde.Core;
using Finde.Core.Engines.Torch;
using Finde.Core.Trials;

namespace Finde.Silo.Hosting;

/// <summary>The slots that a silo declares.</summary>
internal static class Slots
{
    public const int Max = 1024;

    /// <summary>Why this process can use no GPU, or null if it can.</summary>
    public static string? NoGpu() =>
        TorchRuntime.GpuCount > 0 ? null
        : !TorchRuntime.IsCudaBuild
            ? "this build of Finde has the CPU libtorch. Build with -p:Torch=cuda, or use a cluster that has a GPU."
        : TorchRuntime.Problem ?? "libtorch finds none. Check nvidia-smi and CUDA_VISIBLE_DEVICES.";

    /// <param name="cpuSlots">By default the cores that the GPU slots leave, since each of those keeps a core busy.</param>
    /// <param name="gpus">By default all <paramref name="gpusFound"/>.</param>
    public static string[] Declare(int? cpuSlots, int[]? gpus, int slotsPerGpu, int gpusFound)
    {
        gpus ??= [.. Enumerable.Range(0, gpusFound)];
        if (gpus.Any(gpu => gpu >= gpusFound))
        {
            throw new InputException(
                $"--gpus names GPU {gpus.Max()}, but {(gpusFound > 0 ? $"they are numbered 0 to {gpusFound - 1}." : NoGpu())}"
            );
        }

        return
        [
            .. gpus.Distinct().SelectMany(gpu => Enumerable.Repeat($"cuda:{gpu}", slotsPerGpu)),
            .. Enumerable.Repeat(
                Training.Cpu,
                cpuSlots ?? Math.Max(0, Environment.ProcessorCount - gpus.Length * slotsPerGpu)
            ),
        ];
    }
}
