namespace Finde.Core.Engines;

/// <summary>tanh(d)/d = 1 + C1·d² + C2·d⁴ + …, exact to double precision for |d| below <see cref="Radius"/>.</summary>
internal static class TanhSeries
{
    public const double Radius = 0.125;

    public const double C1 = -1.0 / 3;
    public const double C2 = 2.0 / 15;
    public const double C3 = -17.0 / 315;
    public const double C4 = 62.0 / 2835;
    public const double C5 = -1382.0 / 155925;
    public const double C6 = 21844.0 / 6081075;
    public const double C7 = -929569.0 / 638512875;
}
