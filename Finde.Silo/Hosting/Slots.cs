using Finde.Core;
using Finde.Core.Engines;
using Finde.Core.Text;
using Finde.Core.Trials;
using Finde.Grains.Nodes;

namespace Finde.Silo.Hosting;

/// <summary>The GPUs that a process sees.</summary>
/// <param name="WhyNone">If there are none.</param>
/// <param name="HasCuda">Its libtorch has CUDA, so that finding none is a fault of the machine.</param>
internal sealed record GpusFound(int Count, string? WhyNone = null, bool HasCuda = true)
{
    public static GpusFound Here() =>
        new(EngineRegistry.Torch.GpuCount, EngineRegistry.Torch.WhyNoGpu(), EngineRegistry.Torch.IsCudaBuild);
}

/// <summary>The slots that a silo declares.</summary>
/// <param name="Devices">Each slot's device.</param>
/// <param name="MaxBusy"><inheritdoc cref="NodeInfo.MaxBusy"/></param>
internal sealed record Slots(string[] Devices, int? MaxBusy = null)
{
    public const int Max = 1024;

    /// <summary>What a fault of all the GPUs is listed under.</summary>
    private const string Cuda = "cuda";

    private const int MaxGpuNumber = 255;

    /// <inheritdoc cref="NodeInfo.Faults"/>
    public Dictionary<string, string> Faults { get; init; } = [];

    /// <inheritdoc cref="NodeInfo.Speeds"/>
    public Dictionary<string, DeviceSpeed> Speeds { get; init; } = [];

    /// <summary>It was given GPUs by name, and is not ready without them.</summary>
    public bool NeedsGpus { get; init; }

    /// <summary>Reads "0,1", "all" or "none".</summary>
    public static DeviceRequest ReadRequest(int? cpuSlots, YamlNode.Text? gpus)
    {
        int Number(string part) =>
            int.TryParse(part, out int gpu) && gpu is >= 0 and <= MaxGpuNumber
                ? gpu
                : throw gpus!.Error($"gpus must be 'all', 'none' or numbers such as 0,1, not {part.Quoted()}.");
        return gpus?.Value switch
        {
            null => new(cpuSlots),
            "all" => new(cpuSlots) { AllGpus = true },
            var list => new(cpuSlots, [.. list.Split(',').Where(part => part != "none").Select(Number)]),
        };
    }

    /// <summary>
    /// By default every GPU and every core has a slot. A trial on a GPU keeps a core busy too, so then no more run at
    /// once than there are cores, and a GPU that is slow or broken takes nothing from them.
    /// </summary>
    public static Slots Declare(DeviceRequest request, int slotsPerGpu, Func<GpusFound> findGpus)
    {
        GpusFound found = request.Gpus is [] ? new(0, HasCuda: false) : findGpus();
        if (request.NeedsGpus && !found.HasCuda)
        {
            throw new InputException(LibTorchChoice.Explain($"--gpus asks for a GPU, but {found.WhyNone}"));
        }

        int[] gpus = found.Count == 0 ? [] : request.Gpus ?? [.. Enumerable.Range(0, found.Count)];
        if (gpus.Any(gpu => gpu >= found.Count))
        {
            throw new InputException($"--gpus names GPU {gpus.Max()}, but they are numbered 0 to {found.Count - 1}.");
        }

        string[] gpuSlots = [.. gpus.Distinct().SelectMany(gpu => Enumerable.Repeat($"{Cuda}:{gpu}", slotsPerGpu))];
        int cores = request.CpuSlots ?? Environment.ProcessorCount;
        int? maxBusy = request.CpuSlots is null && gpuSlots.Length > 0 ? Math.Max(cores, gpuSlots.Length) : null;
        return new([.. gpuSlots, .. Enumerable.Repeat(Training.Cpu, cores)], maxBusy)
        {
            NeedsGpus = request.NeedsGpus,
            Faults = found is { Count: 0, HasCuda: true } ? new() { [Cuda] = found.WhyNone! } : [],
        };
    }

    /// <summary>Without the GPUs that fail a short training, and with the speeds of the devices that are left.</summary>
    /// <param name="alwaysTimes"><inheritdoc cref="SiloSetup.AlwaysTimes"/></param>
    public Slots Proven(ITrialRunner runner, bool alwaysTimes)
    {
        Dictionary<string, string> faults = new(Faults);
        Dictionary<string, DeviceSpeed> speeds = [];
        void Time(string device)
        {
            if (runner.Time(device) is { } speed)
            {
                speeds[device] = speed;
            }
        }

        foreach (string gpu in Devices.Distinct().Where(device => device != Training.Cpu))
        {
            try
            {
                if (runner.FindFault(gpu) is { } fault)
                {
                    faults[gpu] = fault;
                    continue;
                }

                Time(gpu);
            }
            catch (DeviceMemoryException)
            {
                faults[gpu] = "it has no memory left for a small model. See in nvidia-smi what else is using it.";
            }
        }

        string[] usable = [.. Devices.Where(device => !faults.ContainsKey(device))];
        if (usable.Contains(Training.Cpu) && (alwaysTimes || usable.Any(device => device != Training.Cpu)))
        {
            Time(Training.Cpu);
        }

        return this with
        {
            Devices = usable,
            Faults = faults,
            Speeds = speeds,
        };
    }
}
