using System.Reflection;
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
    public const string FolderVariable = "FINDE_LIBTORCH";

    private const string NotInstalled = "libtorch is not installed.";

    private readonly Lazy<string?> _loadError;
    private readonly Lock _firstCudaCall = new();
    private Lazy<LibTorch?> _library = new(() =>
        Environment.GetEnvironmentVariable(FolderVariable) is { Length: > 0 } folder
            ? LibTorch.Installed(folder)
            : LibTorch.Bundled()
    );

    public TorchProvider() => _loadError = new(Load);

    public EngineChoice Kind => EngineChoice.Torch;

    public bool SupportsGpu => true;

    /// <summary>About what <c>finde bench</c> measures for the dense models.</summary>
    public double RelativeCost => 4;

    /// <summary>Whether its libtorch has CUDA. Looking for the file spares a CPU build the loading.</summary>
    public bool IsCudaBuild => _library.Value?.HasCuda == true;

    public bool IsInstalled => _library.Value is not null;

    /// <summary>The folder of a libtorch that was installed separately.</summary>
    public string? InstalledFolder => _library.Value is { IsBundled: false } library ? library.Folder : null;

    /// <inheritdoc cref="LibTorch.CppLibrary"/>
    public string? CppLibrary => _library.Value?.CppLibrary;

    public string? LoadError => _loadError.Value;

    public string? WhyUnavailable =>
        _loadError.IsValueCreated ? LoadError
        : IsInstalled ? null
        : NotInstalled;

    public int GpuCount =>
        IsCudaBuild && LoadError is null && torch.cuda.is_available() ? torch.cuda.device_count() : 0;

    /// <summary>
    /// Takes an installed libtorch in place of the bundled one. Call it before anything has loaded that.
    /// </summary>
    public void UseInstalled(string folder) => _library = new(LibTorch.Installed(folder));

    /// <summary>Why this process can use no GPU, or null if it can.</summary>
    public string? WhyNoGpu()
    {
        if (!IsCudaBuild)
        {
            return $"this build of Finde has {(IsInstalled ? "the CPU" : "no")} libtorch. "
                + "Name a CUDA one with --libtorch, or use a cluster that has a GPU.";
        }

        return GpuCount > 0 ? null : LoadError ?? $"{CudaDriver.WhyNoGpu()} libtorch trains on the CPU.";
    }

    /// <summary>The memory of "cuda:N". Null for another device, or if the driver does not say.</summary>
    public long? GpuBytes(string device) =>
        IsCudaBuild && device.Split(':') is ["cuda", var number] && int.TryParse(number, out int ordinal)
            ? CudaDriver.TotalBytes(ordinal)
            : null;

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

    /// <summary>The host's allocator, cuBLAS and cuSOLVER have words of their own for it.</summary>
    public bool IsOutOfMemory(Exception error) =>
        error is ExternalException
        && (
            error.Message.Contains("out of memory", StringComparison.OrdinalIgnoreCase)
            || error.Message.Contains("DefaultCPUAllocator", StringComparison.Ordinal)
            || error.Message.Contains("_ALLOC_FAILED", StringComparison.Ordinal)
        );

    private string? Load()
    {
        if (_library.Value is not { } library)
        {
            return NotInstalled;
        }

        string? cause;
        try
        {
            cause = library.Load();
            using torch.Tensor? probe = cause is null ? torch.zeros(1) : null;
        }
        catch (Exception error)
            when (error
                    is TypeInitializationException
                        or TargetInvocationException
                        or NotSupportedException
                        or DllNotFoundException
            )
        {
            cause = error.GetBaseException().Message.FirstLine();
        }

        return cause is null
            ? null
            : $"libtorch does not load on {RuntimeInformation.RuntimeIdentifier}: {cause} The simd engine does "
                + "not need it.";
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
