using System.Runtime.InteropServices;
using static System.FormattableString;

namespace Finde.Core.Engines.Torch;

/// <summary>NVIDIA's driver, asked directly for what the binding cannot tell. Its calls return 0 for success.</summary>
internal static unsafe class CudaDriver
{
    /// <summary>CUDA_ERROR_NO_DEVICE.</summary>
    private const int NoDevice = 100;

    private static string Library => OperatingSystem.IsWindows() ? "nvcuda.dll" : "libcuda.so.1";

    /// <summary>Why a CUDA libtorch finds no GPU.</summary>
    public static string WhyNoGpu()
    {
        if (!NativeLibrary.TryLoad(Library, out nint driver))
        {
            return $"no NVIDIA driver answers: {Library} is not installed, or is not mounted in this container.";
        }

        return Initialize(driver) switch
        {
            0 => "NVIDIA's driver answers, but libtorch finds no GPU. The driver may be older than its CUDA.",
            NoDevice => "NVIDIA's driver shows no GPU to this process. Check nvidia-smi and CUDA_VISIBLE_DEVICES.",
            int error => Invariant($"NVIDIA's driver does not start (CUDA error {error}). Check nvidia-smi."),
        };
    }

    /// <summary>A GPU's memory, or null if the driver does not say.</summary>
    public static long? TotalBytes(int ordinal)
    {
        if (!NativeLibrary.TryLoad(Library, out nint driver) || Initialize(driver) != 0)
        {
            return null;
        }

        var getDevice = (delegate* unmanaged<int*, int, int>)NativeLibrary.GetExport(driver, "cuDeviceGet");
        var getTotal = (delegate* unmanaged<nuint*, int, int>)NativeLibrary.GetExport(driver, "cuDeviceTotalMem_v2");
        int device;
        nuint bytes;
        return getDevice(&device, ordinal) == 0 && getTotal(&bytes, device) == 0 ? (long)bytes : null;
    }

    private static int Initialize(nint driver) =>
        ((delegate* unmanaged<uint, int>)NativeLibrary.GetExport(driver, "cuInit"))(0);
}
