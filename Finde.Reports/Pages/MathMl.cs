using System.Net;
using System.Text.RegularExpressions;
using Finde.Core;
using Finde.Core.Formulas;

namespace Finde.Reports.Pages;

/// <summary>Formulas as MathML, which browsers typeset with no script.</summary>
internal sealed partial class MathMl(IReadOnlyList<string> names) : Typesetter(names)
{
    /// <summary>The formula as mathematics. Text that is no formula is shown as it is.</summary>
    public static Html Of(string text)
    {
        if (Integral.Read(text) is { } integral)
        {
            Html density = Of(integral.Density);
            string measure = text.EndsWith("dy", StringComparison.Ordinal) ? "dx dy" : "dx";
            return $"<math><mo>∫</mo></math> ({density}) <i>{measure}</i>";
        }

        if (BalanceEquation().Match(text) is { Success: true } balance)
        {
            Html derivative =
                $"""<math displaystyle="true"><mfrac><mi>d</mi><mrow><mi>d</mi><mi>t</mi></mrow></mfrac></math>""";
            return $"{derivative} ({Of(balance.Groups["quantity"].Value)}) = {Of(balance.Groups["rate"].Value)}";
        }

        try
        {
            (Expression formula, string[] names) = FormulaParser.ParseOpen(text, []);
            var setter = new MathMl(names);

            // A browser breaks no line inside one element, so each term of a long sum has its own.
            IEnumerable<string> terms = Sums.Parts(formula).Select(setter.Term);
            return Html.Trusted(string.Join(' ', terms));
        }
        catch (InputException)
        {
            return $"<code>{text}</code>";
        }
    }

    protected override string Row(params string[] parts) => $"<mrow>{string.Concat(parts)}</mrow>";

    protected override string Operator(char sign) =>
        sign switch
        {
            ' ' => """<mspace width="0.25em"></mspace>""",
            '*' => "<mo>·</mo>",
            '-' => "<mo>−</mo>",
            _ => $"<mo>{sign}</mo>",
        };

    protected override string Digits(string digits) => $"<mn>{digits}</mn>";

    protected override string Symbol(SymbolParts parts) =>
        parts.Subscript.Length == 0
            ? Function(parts.Stem)
            : $"<msub>{Function(parts.Stem)}<mtext>{WebUtility.HtmlEncode(parts.Subscript)}</mtext></msub>";

    protected override string Function(string name) => $"<mi>{WebUtility.HtmlEncode(name)}</mi>";

    protected override string Fraction(string above, string below) => $"<mfrac>{above}{below}</mfrac>";

    protected override string Raised(string what, string exponent) => $"<msup>{what}{exponent}</msup>";

    protected override string Root(string what) => $"<msqrt>{what}</msqrt>";

    protected override string Fenced(char open, string inside, char close) =>
        Row($"<mo>{open}</mo>", inside, $"<mo>{close}</mo>");

    [GeneratedRegex(@"^d/dt \((?<quantity>[^=]+)\) = (?<rate>[^=]+)$")]
    private static partial Regex BalanceEquation();

    private string Term((int Sign, Expression Term) part, int index)
    {
        string sign =
            index > 0 ? $"""<mo lspace="0" rspace="0.28em">{(part.Sign < 0 ? '−' : '+')}</mo>"""
            : part.Sign < 0 ? Operator('-')
            : "";
        return $"""<math displaystyle="true">{sign}{Set(part.Term)}</math>""";
    }
}
