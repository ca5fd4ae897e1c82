using System.Runtime.InteropServices;
using TorchSharp;

namespace Finde.Core.Engines.Torch;

/// <summary>The native libtorch. It is large, so nothing loads it before it is needed.</summary>
internal static class TorchRuntime
{
    private static readonly Lazy<string?> LoadError = new(Load);

    /// <summary>Why libtorch does not load, or null if it does.</summary>
    public static string? Problem => LoadError.Value;

    /// <summary>Whether this is the -p:Torch=cuda build. Looking for the file spares a CPU build the loading.</summary>
    public static bool IsCudaBuild =>
        NativeFolders.Any(folder =>
            File.Exists(Path.Join(folder, "libtorch_cuda.so")) || File.Exists(Path.Join(folder, "torch_cuda.dll"))
        );

    public static int GpuCount =>
        IsCudaBuild && Problem is null && torch.cuda.is_available() ? torch.cuda.device_count() : 0;

    private static string[] NativeFolders =>
        [
            AppContext.BaseDirectory,
            .. (AppContext.GetData("NATIVE_DLL_SEARCH_DIRECTORIES") as string ?? "").Split(
                Path.PathSeparator,
                StringSplitOptions.RemoveEmptyEntries
            ),
        ];

    /// <summary>Loads libtorch and holds the calling thread to one core, which is what a slot is.</summary>
    public static void Enter(string device)
    {
        if (Problem is not null)
        {
            throw new InvalidOperationException(Problem);
        }

        torch.set_num_threads(1);
        if (device.StartsWith("cuda", StringComparison.Ordinal))
        {
            // libtorch loads its CUDA linear algebra at the first call, and two threads that make that call together fail (pytorch#90613).
            lock (LoadError)
            {
                using var scope = torch.NewDisposeScope();
                torch.linalg.cholesky_ex(torch.ones([1, 1], torch.ScalarType.Float64, torch.device(device)));
            }
        }
    }

    /// <summary>cuBLAS and cuSOLVER have words of their own for it.</summary>
    public static bool IsOutOfMemory(Exception error) =>
        error is ExternalException
        && (
            error.Message.Contains("out of memory", StringComparison.OrdinalIgnoreCase)
            || error.Message.Contains("_ALLOC_FAILED", StringComparison.Ordinal)
        );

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
            return $"libtorch does not load on {RuntimeInformation.RuntimeIdentifier}: {error.GetBaseException().Message.Split('\n')[0].Trim()} The simd engine does not need it.";
        }
    }
}
