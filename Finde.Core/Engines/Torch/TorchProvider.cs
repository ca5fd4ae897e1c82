using System.Runtime.InteropServices;
using Finde.Core.Models;
using Finde.Core.Text;
using TorchSharp;

namespace Finde.Core.Engines.Torch;

/// <summary>
/// The torch engine and its native libtorch, which is large, so nothing loads it before it is needed.
/// </summary>
internal sealed class TorchProvider : IEngineProvider
{
    private readonly Lazy<string?> _loadError = new(Load);
    private readonly Lock _firstCudaCall = new();

    public EngineChoice Kind => EngineChoice.Torch;

    public bool SupportsGpu => true;

    /// <summary>About what <c>finde bench</c> measures for the dense models.</summary>
    public double RelativeCost => 4;

    /// <summary>Whether this is the -p:Torch=cuda build. Looking for the file spares a CPU build the loading.</summary>
    public bool IsCudaBuild { get; } = HasNativeLibrary("torch_cuda");

    /// <summary>Why libtorch does not load, or null if it does. Asking loads it.</summary>
    public string? LoadError => _loadError.Value;

    public string? WhyUnavailable =>
        _loadError.IsValueCreated ? LoadError
        : IsInstalled ? null
        : "libtorch is not installed.";

    public int GpuCount =>
        IsCudaBuild && LoadError is null && torch.cuda.is_available() ? torch.cuda.device_count() : 0;

    private bool IsInstalled { get; } = HasNativeLibrary("torch_cpu");

    /// <summary>Why this process can use no GPU, or null if it can.</summary>
    public string? WhyNoGpu()
    {
        if (!IsCudaBuild)
        {
            return "this build of Finde has the CPU libtorch. Build with -p:Torch=cuda, "
                + "or use a cluster that has a GPU.";
        }

        return GpuCount > 0 ? null : LoadError ?? "libtorch finds none. Check nvidia-smi and CUDA_VISIBLE_DEVICES.";
    }

    public bool CanTrain(BaseModel model, Variant variant) => true;

    public IEngine Create(EngineSetup setup, string device)
    {
        if (LoadError is not null)
        {
            throw new EngineUnavailableException(LoadError);
        }

        // A slot is one core.
        torch.set_num_threads(1);
        if (device.StartsWith("cuda", StringComparison.Ordinal))
        {
            LoadCudaLinearAlgebra(device);
        }

        return new TorchEngine(setup, device);
    }

    /// <summary>cuBLAS and cuSOLVER have words of their own for it.</summary>
    public bool IsOutOfMemory(Exception error) =>
        error is ExternalException
        && (
            error.Message.Contains("out of memory", StringComparison.OrdinalIgnoreCase)
            || error.Message.Contains("_ALLOC_FAILED", StringComparison.Ordinal)
        );

    private static bool HasNativeLibrary(string name)
    {
        string searched = AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "";
        string[] folders =
        [
            AppContext.BaseDirectory,
            .. searched.Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries),
        ];
        string[] files = [$"lib{name}.so", $"lib{name}.dylib", $"{name}.dll"];
        return folders.Any(folder => files.Any(file => File.Exists(Path.Join(folder, file))));
    }

    private static string? Load()
    {
        try
        {
            using torch.Tensor probe = torch.zeros(1);
            return null;
        }
        catch (Exception error)
            when (error is TypeInitializationException or NotSupportedException or DllNotFoundException)
        {
            string cause = error.GetBaseException().Message.FirstLine();
            return $"libtorch does not load on {RuntimeInformation.RuntimeIdentifier}: "
                + $"{cause} The simd engine does not need it.";
        }
    }

    /// <summary>
    /// libtorch loads it at the first call, and two threads that make that call together fail (pytorch#90613).
    /// </summary>
    private void LoadCudaLinearAlgebra(string device)
    {
        lock (_firstCudaCall)
        {
            using var scope = torch.NewDisposeScope();
            torch.linalg.cholesky_ex(torch.ones([1, 1], torch.ScalarType.Float64, torch.device(device)));
        }
    }
}
