using System.Text.RegularExpressions;

namespace Finde.Core.Formulas;

/// <summary>The text of an integral over a field's grid: ∫ u^2 dx, or integral(u^2) where ∫ is hard to type.</summary>
/// <param name="IsDiscrete">It is written with Σ, and its derivatives are the differences between neighbours.</param>
internal sealed partial record Integral(string Density, bool IsDiscrete = false)
{
    /// <returns>Null if the text is no integral.</returns>
    public static Integral? Read(string text) =>
        Written().Match(text) is { Success: true } parts
            ? new(parts.Groups["density"].Value, parts.Groups["sum"].Success)
            : null;

    public string Print(int axes) => $"{(IsDiscrete ? 'Σ' : '∫')} {Density} {(axes == 1 ? "dx" : "dx dy")}";

    [GeneratedRegex(
        @"^\s*((∫|(?<sum>Σ\s))\s*(?<density>.+?)\s+dx(\s+dy)?|integral\((?<density>.+)\))(\s*=[^()]*)?(\s*\(drift [^()]*\))?\s*$"
    )]
    private static partial Regex Written();
}
