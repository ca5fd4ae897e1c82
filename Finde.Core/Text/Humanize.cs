using static System.FormattableString;

namespace Finde.Core.Text;

/// <summary>Numbers as a person would write them.</summary>
internal static class Humanize
{
    /// <summary>With the fewest digits that read back as the same number, such as 0.004 or 1e-5.</summary>
    public static string Exact(double number) =>
        Invariant($"{number}").Replace("E-0", "e-", StringComparison.Ordinal).Replace('E', 'e');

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
