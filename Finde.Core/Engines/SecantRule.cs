namespace Finde.Core.Engines;

/// <summary>
/// An activation's slope between b and b + d, (f(b + d) − f(b))/d, cancels where d is small. It is also the mean of f′
/// over that stretch, which Gauss's rule gives to rounding for |d| below <see cref="Radius"/>.
/// </summary>
internal static class SecantRule
{
    /// <summary>Beyond it, the quotient loses at most three bits of the activation's.</summary>
    public const double Radius = 0.125;

    /// <summary>Each point's share of the way from b, and its weight. Two err by d⁴f⁽⁵⁾/4320.</summary>
    public static readonly (double Share, double Weight)[] ForFloat32 = Points(2);

    /// <summary>Four err by d⁸f⁽⁹⁾/(1.8·10⁹).</summary>
    public static readonly (double Share, double Weight)[] ForFloat64 = Points(4);

    private static (double, double)[] Points(int count)
    {
        var rule = new MathNet.Numerics.Integration.GaussLegendreRule(0, 1, count);
        return [.. rule.Abscissas.Zip(rule.Weights)];
    }
}
