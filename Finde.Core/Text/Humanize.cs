using static System.FormattableString;

namespace Finde.Core.Text;

/// <summary>Numbers to the few digits that a person wants.</summary>
internal static class Humanize
{
    public static string Percent(double share) =>
        share.ToString(
            share switch
            {
                < 1e-4 => "0.0e0",
                < 1e-3 => "0.000%",
                < 0.01 => "0.00%",
                _ => "0.0%",
            },
            System.Globalization.CultureInfo.InvariantCulture
        );

    public static string Duration(double seconds) =>
        seconds switch
        {
            < 100 => Invariant($"{Math.Max(1, seconds):0} s"),
            < 6000 => Invariant($"{seconds / 60:0} min"),
            _ => Invariant($"{seconds / 3600:0.0} h"),
        };
}
