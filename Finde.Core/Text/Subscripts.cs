namespace Finde.Core.Text;

internal static class Subscripts
{
    /// <summary>x₂ is x2.</summary>
    public static string AsDigits(string name) =>
        string.Concat(name.Select(letter => letter is >= '₀' and <= '₉' ? (char)('0' + (letter - '₀')) : letter));
}
