namespace Finde.Core.Trials;

/// <summary>Training's work in two parts, which a device takes at different prices. Workloads add.</summary>
/// <param name="Calls">Products with a hidden layer's weights. Each costs the host a dispatch, whatever its
/// size.</param>
/// <param name="Single">Their arithmetic in float32, in multiply-adds.</param>
/// <param name="Double">The same in float64.</param>
internal readonly record struct Workload(double Calls, double Single, double Double)
{
    /// <summary>Workloads of one class have products within a factor of two in size, and the same precision.</summary>
    public int SizeClass => Math.ILogB((Single + Double) / Calls) * (Double > 0 ? -1 : 1);

    public static Workload operator +(Workload x, Workload y) =>
        new(x.Calls + y.Calls, x.Single + y.Single, x.Double + y.Double);

    public static Workload operator *(double factor, Workload x) =>
        new(factor * x.Calls, factor * x.Single, factor * x.Double);
}
