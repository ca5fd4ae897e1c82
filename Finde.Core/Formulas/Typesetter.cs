using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Formulas;

/// <summary>
/// Sets a formula as mathematics: quotients as fractions, products side by side, and brackets only where they are
/// needed. A subclass gives the marks of one language.
/// </summary>
/// <param name="names">Of the variables.</param>
internal abstract class Typesetter(IReadOnlyList<string> names)
{
    public string Set(Expression formula) =>
        formula switch
        {
            Variable variable => Symbol(SymbolParts.Of(names[variable.Index])),
            Constant { Number: < 0 } negative => Row(Operator('-'), Number(-negative.Number)),
            Constant constant => Number(constant.Number),
            Binary { Operator: '-', Left: Constant { Number: 0 } } negation => Row(Operator('-'), Term(negation.Right)),
            Binary { Operator: '+' } sum => Row(Set(sum.Left), Operator('+'), Signed(sum.Right)),
            Binary { Operator: '-' } difference => Row(Set(difference.Left), Operator('-'), Term(difference.Right)),
            Binary { Operator: '/' } quotient => Fraction(Set(quotient.Left), Set(quotient.Right)),
            Binary product => Row(
                Factor(product.Left),
                Operator(BeginsWithDigit(product.Right) ? '*' : ' '),
                Term(product.Right)
            ),
            Power power => Raised(Base(power.Base), Set(new Constant(power.Exponent))),
            Call call when call.Function == ElementaryFunction.Sqrt => Root(Set(call.Argument)),
            Call call when call.Function == ElementaryFunction.Abs => Fenced('|', Set(call.Argument), '|'),
            Call call => Row(Function(call.Function.Name), Bracketed(call.Argument)),
            Angle angle => Row(Function(Angle.Name), Fenced('(', Row(Set(angle.Y), Operator(','), Set(angle.X)), ')')),
            _ => throw new NotSupportedException(formula.GetType().Name),
        };

    protected abstract string Row(params string[] parts);

    /// <param name="sign">One of + - * and the comma, or a space for a product with no sign.</param>
    protected abstract string Operator(char sign);

    protected abstract string Digits(string digits);

    protected abstract string Symbol(SymbolParts parts);

    protected abstract string Function(string name);

    protected abstract string Fraction(string above, string below);

    protected abstract string Raised(string what, string exponent);

    protected abstract string Root(string what);

    protected abstract string Fenced(char open, string inside, char close);

    private static bool IsNegative(Expression formula) =>
        formula is Constant { Number: < 0 } or Binary { Operator: '-', Left: Constant { Number: 0 } }
        || (formula is Binary { Operator: not '/' } node && IsNegative(node.Left));

    private static bool BeginsWithDigit(Expression formula) =>
        formula switch
        {
            Binary { Operator: '*' } product => BeginsWithDigit(product.Left),
            Power power => power.Base is Constant,
            _ => formula is Constant or Binary { Operator: '/' },
        };

    private string Number(double value) =>
        Format(value).Split('e') is [var mantissa, var exponent]
            ? Row(Digits(mantissa), Operator('*'), Raised(Digits("10"), Set(new Constant(ParseExponent(exponent)))))
            : Digits(Format(value));

    private static int ParseExponent(string digits) =>
        int.Parse(digits, System.Globalization.CultureInfo.InvariantCulture);

    private string Bracketed(Expression formula) => Fenced('(', Set(formula), ')');

    private string Signed(Expression formula) => IsNegative(formula) ? Bracketed(formula) : Set(formula);

    private string Factor(Expression formula) =>
        formula is Binary { Operator: '+' or '-' } ? Bracketed(formula) : Set(formula);

    private string Term(Expression formula) => IsNegative(formula) ? Bracketed(formula) : Factor(formula);

    private string Base(Expression formula)
    {
        bool isPlainNumber = formula is Constant { Number: >= 0 } constant && !Format(constant.Number).Contains('e');
        return formula is Variable || isPlainNumber ? Set(formula) : Bracketed(formula);
    }
}
