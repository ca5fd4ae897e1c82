namespace Finde.Core.Formulas;

/// <summary>For LaTeX's mathematics mode, with no package. A name holds only letters, digits and underscores.</summary>
internal sealed class Latex(IReadOnlyList<string> names) : Typesetter(names)
{
    protected override string Row(params string[] parts) => string.Concat(parts);

    protected override string Operator(char sign) =>
        sign switch
        {
            '*' => @" \cdot ",
            ' ' => @" \, ",
            ',' => ", ",
            _ => $" {sign} ",
        };

    protected override string Digits(string digits) => digits;

    protected override string Symbol(SymbolParts parts) =>
        parts.Subscript.Length == 0 ? Word(parts.Stem) : $"{Word(parts.Stem)}_{{{Word(parts.Subscript)}}}";

    protected override string Function(string name) =>
        name is "sign" or Expression.Angle.Name ? $@"\mathrm{{{name}}}" : $@"\{name}";

    protected override string Fraction(string above, string below) => $@"\frac{{{above.Trim()}}}{{{below.Trim()}}}";

    protected override string Raised(string what, string exponent) =>
        $"{what}^{{{exponent.Replace(" ", "", StringComparison.Ordinal)}}}";

    protected override string Root(string what) => $@"\sqrt{{{what.Trim()}}}";

    protected override string Fenced(char open, string inside, char close) =>
        $@"\left{open}{inside.Trim()}\right{close}";

    /// <summary>Several letters stand upright, so that they are not read as a product.</summary>
    private static string Word(string word)
    {
        static string Letter(char letter) =>
            letter == '_' ? @"\_"
            : SymbolParts.GreekName(letter) is { } name ? $@"{{\{name}}}"
            : char.IsAscii(letter) ? letter.ToString()
            : $@"\mbox{{{letter}}}";

        string letters = string.Concat(word.Select(Letter));
        return word.Length == 1 || word.All(char.IsAsciiDigit) ? letters : $@"\mathrm{{{letters}}}";
    }
}
