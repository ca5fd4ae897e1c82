namespace Finde.Core.Trials;

/// <summary>
/// A device's prices, in seconds, for each part of a <see cref="Workload"/>. A core's are those of simd.
/// </summary>
internal sealed record DeviceSpeed(double PerCall, double PerSingle, double PerDouble)
{
    /// <summary>For a device that has not been timed: about a core with AVX-512.</summary>
    public static DeviceSpeed Nominal { get; } = new(1e-6, 1.2e-11, 2.4e-11);

    public double Seconds(Workload work) => PerCall * work.Calls + PerSingle * work.Single + PerDouble * work.Double;
}
