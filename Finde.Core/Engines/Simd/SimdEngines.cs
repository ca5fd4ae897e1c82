using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;
using Finde.Core.Engines.Simd.Kernels;
using Finde.Core.Models;

namespace Finde.Core.Engines.Simd;

/// <summary>Picks the vector width and precision for which the kernels are compiled.</summary>
internal static class SimdEngines
{
    /// <summary>The widest vectors of this processor. Setting DOTNET_EnableAVX512=0 hides AVX-512.</summary>
    public static int NativeBits =>
        Avx512F.IsSupported ? 512
        : Vector256.IsHardwareAccelerated ? 256
        : 128;

    public static string InstructionSet =>
        NativeBits switch
        {
            512 => "AVX-512",
            256 => "AVX2",
            _ => System.Runtime.Intrinsics.Arm.AdvSimd.IsSupported ? "NEON" : "SSE",
        };

    public static IEngine Create(EngineSetup setup, int? bits = null) =>
        (bits ?? NativeBits, setup.Precision) switch
        {
            (512, Precision.F32) => new SimdEngine<Lanes512<float>, float>(setup),
            (512, _) => new SimdEngine<Lanes512<double>, double>(setup),
            (256, Precision.F32) => new SimdEngine<Lanes256<float>, float>(setup),
            (256, _) => new SimdEngine<Lanes256<double>, double>(setup),
            (_, Precision.F32) => new SimdEngine<Lanes128<float>, float>(setup),
            _ => new SimdEngine<Lanes128<double>, double>(setup),
        };

    public static IWeightedModel CreateModel(
        ModelShape shape,
        Scaling scaling,
        int capacity,
        Precision precision = Precision.F64
    ) =>
        (NativeBits, precision) switch
        {
            (512, Precision.F32) => new SimdModel<Lanes512<float>, float>(shape, scaling, capacity),
            (512, _) => new SimdModel<Lanes512<double>, double>(shape, scaling, capacity),
            (256, Precision.F32) => new SimdModel<Lanes256<float>, float>(shape, scaling, capacity),
            (256, _) => new SimdModel<Lanes256<double>, double>(shape, scaling, capacity),
            (_, Precision.F32) => new SimdModel<Lanes128<float>, float>(shape, scaling, capacity),
            _ => new SimdModel<Lanes128<double>, double>(shape, scaling, capacity),
        };

    /// <summary>One core's float32 operations a second. float64 has half the lanes.</summary>
    public static double MeasurePeak() =>
        NativeBits switch
        {
            512 => FmaPeak<Lanes512<float>, float>.Measure(),
            256 => FmaPeak<Lanes256<float>, float>.Measure(),
            _ => FmaPeak<Lanes128<float>, float>.Measure(),
        };
}
