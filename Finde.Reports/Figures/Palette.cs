using Finde.Core.Models;

namespace Finde.Reports.Figures;

/// <summary>
/// Okabe and Ito's colours, which readers with any common kind of colour blindness can tell apart. Yellow is too faint
/// for a line.
/// </summary>
internal static class Palette
{
    public const string Black = "#000000";
    public const string Grey = "#888888";
    public const string Orange = "#E69F00";
    public const string Blue = "#0072B2";
    public const string Vermilion = "#D55E00";
    public const string Green = "#009E73";
    public const string Purple = "#CC79A7";
    public const string Sky = "#56B4E9";

    private static readonly string[] Cycle = [Blue, Orange, Green, Purple, Sky, Vermilion];

    public static int Count => Cycle.Length;

    public static string Nth(int index) => Cycle[index % Count];

    public static string Of(Variant variant) =>
        variant switch
        {
            Variant.Base => Orange,
            Variant.CFinde => Green,
            Variant.DFinde => Blue,
            _ => Purple,
        };
}
