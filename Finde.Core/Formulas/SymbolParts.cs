using System.Text.RegularExpressions;

namespace Finde.Core.Formulas;

/// <summary>A name as it is typeset: "theta1" and "θ_1" are both the letter θ with the subscript 1.</summary>
/// <param name="Subscript">Empty if there is none.</param>
internal sealed partial record SymbolParts(string Stem, string Subscript)
{
    private const string Letters = "αβγδεζηθικλμνξπρστυφχψωΓΔΘΛΞΠΣΦΨΩ";

    private static readonly string[] LetterNames = (
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon phi chi psi "
        + "omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega"
    ).Split(' ');

    public static SymbolParts Of(string name)
    {
        Match parts = Parts().Match(name);
        string stem = parts.Groups["stem"].Value;
        int greek = Array.IndexOf(LetterNames, stem);
        return new(greek < 0 ? stem : Letters[greek..(greek + 1)], parts.Groups["subscript"].Value);
    }

    /// <summary>Null for any other than a Greek letter that LaTeX has a name for.</summary>
    public static string? GreekName(char letter) => Letters.IndexOf(letter) is >= 0 and int at ? LetterNames[at] : null;

    [GeneratedRegex(
        @"^(?<stem>.[^_]*?)(?:_(?<subscript>.+)|(?<subscript>[0-9]+))?$|^(?<stem>.*)$",
        RegexOptions.Singleline
    )]
    private static partial Regex Parts();
}
