using System.Globalization;
using System.Text.RegularExpressions;
using Finde.Core.Text;
using static Finde.Core.Formulas.Expression;

namespace Finde.Core.Formulas;

/// <summary>
/// Reads what <see cref="Expression.Print(IReadOnlyList{string})"/> writes, and what people write, by recursive descent:
/// <code>
/// line    = sum ["=" sum] ["(drift …)"]      factor = "-" factor | atom ["^" factor]
/// sum     = product {("+" | "-") product}    atom   = number | name | name "(" sum ["," sum] ")" | "(" sum ")"
/// product = "-" product | factor {("*" | "/") factor}
/// </code>
/// </summary>
internal sealed partial class FormulaParser
{
    /// <summary>
    /// Evaluation recurses along a sum, and a second derivative's cost grows with the square of any other nesting.
    /// </summary>
    public const int MaxNodes = 2000;
    public const int MaxNesting = 24;

    /// <summary>atan2's slopes hold each argument three times, so it counts as so many levels.</summary>
    private const int AngleNesting = 6;

    private const int MaxStoredNodes = 2_000_000;
    private const int MaxCharacters = 50_000;
    private const int MaxRecursion = 10 * MaxNesting;

    private readonly string _text;
    private readonly string[] _names;

    private readonly IReadOnlyDictionary<string, double>? _constants;

    /// <summary>Collects the names that are not the state's, where those are allowed.</summary>
    private List<string>? _unknown;

    private int _at;
    private int _nodes;
    private int _maxNodes = MaxNodes;
    private int _recursion;

    private FormulaParser(string text, string[] names, IReadOnlyDictionary<string, double>? constants) =>
        (_text, _names, _constants) = (text, names, constants);

    /// <exception cref="InputException">Names the position, counted from 1, and the cause.</exception>
    public static Expression Parse(
        string text,
        string[] names,
        IReadOnlyDictionary<string, double>? constants = null
    ) => new FormulaParser(Prepared(text), names, constants).Line();

    /// <summary>For a formula that Finde itself wrote out, which may be a sum over thousands of points.</summary>
    public static Expression ParseStored(string text, string[] names) =>
        new FormulaParser(text, names, null) { _maxNodes = MaxStoredNodes }.Line();

    /// <summary>Any name that is not among <paramref name="names"/> becomes a further variable, after those.</summary>
    public static (Expression Formula, string[] Further) ParseOpen(string text, string[] names)
    {
        var parser = new FormulaParser(Prepared(text), names, null) { _unknown = [] };
        return (parser.Line(), [.. parser._unknown]);
    }

    private static string Prepared(string text) =>
        text.Length <= MaxCharacters
            ? DriftSuffix().Replace(text, "")
            : throw new InputException(
                FormattableString.Invariant(
                    $"the formula {text.Quoted()} is longer than the limit of {MaxCharacters:N0} characters."
                )
            );

    private static int Nesting(Expression formula) =>
        formula switch
        {
            Binary node => Math.Max(
                Nesting(node.Left) + (node.Operator is '+' or '-' ? 0 : 1),
                Nesting(node.Right) + 1
            ),
            Power power => Nesting(power.Base) + 1,
            Call call => Nesting(call.Argument) + 1,
            Angle angle => Math.Max(Nesting(angle.Y), Nesting(angle.X)) + AngleNesting,
            _ => 0,
        };

    [GeneratedRegex(@"\(drift [^()]{1,40}\)\s*$")]
    private static partial Regex DriftSuffix();

    [GeneratedRegex(@"\G(([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?)")]
    private static partial Regex Number();

    [GeneratedRegex(@"\G\p{L}[\w₀-₉]*")]
    private static partial Regex Name();

    [GeneratedRegex(@"^\s*(\p{L}\w*)\s*=")]
    private static partial Regex Label();

    /// <summary>
    /// A new name on the left is a label, as in E = v^2/2. A constant on the right is the quantity's value, which
    /// projection does not need.
    /// </summary>
    private Expression Line()
    {
        if (
            Label().Match(_text) is { Success: true } label
            && !_names.Contains(label.Groups[1].Value, StringComparer.OrdinalIgnoreCase)
        )
        {
            _at = label.Length;
        }

        Expression formula = Sum();
        formula = Take("=") && Sum() is { RequiredDimension: > 0 } right ? formula - right : formula;
        return !AtEnd() ? throw Unexpected("an operator")
            : Nesting(formula) > MaxNesting ? throw Error(0, $"it is nested more than {MaxNesting} deep.")
            : formula;
    }

    private Expression Sum()
    {
        Expression sum = Product();
        while (Operator("+-") is { } sign)
        {
            sum = new Binary(sign, sum, Product());
        }

        return sum;
    }

    private Expression Product() => Signed(Product, () =>
        {
            Expression product = Factor();
            while (Operator("*/") is { } sign)
            {
                product = new Binary(sign, product, Factor());
            }

            return product;
        });

    private Expression Factor() => Signed(Factor, () =>
        {
            Expression atom = Atom();
            if (!Take("^") && !Take("**"))
            {
                return atom;
            }

            int start = _at;
            Expression exponent = Factor();
            double value = exponent.RequiredDimension == 0 ? exponent.Value([]) : double.NaN;
            if (!double.IsFinite(value))
            {
                throw Error(start, "an exponent must be a finite number. For a^b, write exp(b*log(a)).");
            }

            return value == 0 ? new Constant(1) : new Power(atom, value);
        });

    /// <summary>Every recursion passes through here, so this is where it is bounded.</summary>
    private Expression Signed(Func<Expression> again, Func<Expression> unsigned)
    {
        if (++_recursion > MaxRecursion)
        {
            throw Error(_at, $"it is nested more than {MaxNesting} deep.");
        }

        Expression result = Operator("+-") switch
        {
            '-' => -again(),
            '+' => again(),
            _ => unsigned(),
        };
        _recursion--;
        return result;
    }

    private Expression Atom()
    {
        if (Take("("))
        {
            return Bracketed();
        }

        // Each number or name comes with the operator that joins it.
        int start = _at;
        _nodes += 2;
        if (_nodes > _maxNodes)
        {
            throw Error(start, FormattableString.Invariant($"it has more than {_maxNodes / 2:N0} numbers and names."));
        }

        if (Take(Number()) is { } digits)
        {
            double number = double.Parse(digits, CultureInfo.InvariantCulture);
            return double.IsFinite(number) ? new Constant(number) : throw Error(start, "this number is too large.");
        }

        string name = Take(Name()) ?? throw Unexpected("a number, a name or '('");
        return !Take("(") ? ValueNamed(name, start)
            : name.Equals(Angle.Name, StringComparison.OrdinalIgnoreCase) ? AngleArguments()
            : FunctionNamed(name, start).Of(Bracketed());
    }

    private Angle AngleArguments()
    {
        Expression y = Sum();
        return Take(",") ? new(y, Bracketed()) : throw Error(_at, "atan2 takes two arguments, as in atan2(y, x).");
    }

    private ElementaryFunction FunctionNamed(string name, int position)
    {
        if (ElementaryFunction.Find(name.ToLowerInvariant()) is { } function)
        {
            return function;
        }

        string choices = Suggestion.For(name, ElementaryFunction.All.Select(known => known.Name).Append(Angle.Name));
        throw Error(
            position,
            _names.Contains(name) ? $"'*' is missing after {name}." : $"unknown function {name.Quoted()}. {choices}"
        );
    }

    /// <summary>Letter case matters only where it tells two elements apart.</summary>
    private Expression ValueNamed(string name, int position)
    {
        name = Subscripts.AsDigits(name);
        bool Resembles(string other) => other.Equals(name, StringComparison.OrdinalIgnoreCase);

        if (_constants?.TryGetValue(name, out double constant) == true)
        {
            return new Constant(constant);
        }

        int index = Array.IndexOf(_names, name);
        if (index < 0 && _names.Count(Resembles) == 1)
        {
            index = Array.FindIndex(_names, Resembles);
        }

        return index >= 0 ? new Variable(index)
            : Resembles("pi") ? new Constant(Math.PI)
            : _unknown is not null ? FurtherVariable(name)
            : _names.Length == 0
                ? throw Error(
                    position,
                    $"unknown name {name.Quoted()}. Only numbers and earlier parameters may stand here."
                )
            : throw Error(position, $"unknown name {name.Quoted()}. The state has {_names.Abbreviated(end: ".")}");
    }

    private Variable FurtherVariable(string name)
    {
        if (!_unknown!.Contains(name))
        {
            _unknown.Add(name);
        }

        return new(_names.Length + _unknown.IndexOf(name));
    }

    private Expression Bracketed()
    {
        int open = _at - 1;
        Expression inside = Sum();
        return Take(")")
            ? inside
            : throw (AtEnd() ? Error(open, "this '(' is never closed.") : Unexpected("an operator or ')'"));
    }

    /// <summary>Also in the typeset forms that come with text pasted from a paper.</summary>
    private char? Operator(string choices)
    {
        char? sign = AtEnd()
            ? null
            : _text[_at] switch
            {
                '−' or '–' => '-',
                '×' or '·' => '*',
                var other => other,
            };
        if (sign is null || !choices.Contains(sign.Value))
        {
            return null;
        }

        _at++;
        return sign;
    }

    private bool Take(string token)
    {
        bool found = !AtEnd() && _text.AsSpan(_at).StartsWith(token, StringComparison.Ordinal);
        _at += found ? token.Length : 0;
        return found;
    }

    private string? Take(Regex token)
    {
        Match match = token.Match(_text, _at);
        _at += match.Length;
        return match.Success ? match.Value : null;
    }

    /// <summary>Moves past any spaces first.</summary>
    private bool AtEnd()
    {
        _at = _text.Length - _text.AsSpan(_at).TrimStart().Length;
        return _at == _text.Length;
    }

    private InputException Unexpected(string expected) =>
        Error(
            _at,
            AtEnd()
                ? $"it ends where {expected} should follow."
                : _text[_at] switch
                {
                    ',' => "a number takes a decimal point, not a comma.",
                    ')' when expected == "an operator" => "this ')' closes nothing.",
                    _ => $"expected {expected}, not {(Take(Name()) ?? _text[_at].ToString()).Quoted()}.",
                }
        );

    private InputException Error(int at, string cause) =>
        new(
            FormattableString.Invariant(
                $"in the formula {(at > 50 ? "…" + _text[(at - 30)..] : _text).Quoted()}, at position {at + 1}: {cause}"
            )
        );
}
