using System.Text.RegularExpressions;
using Finde.Core.Text;
using static System.FormattableString;

namespace Finde.Core.Data;

internal static partial class ColumnNames
{
    /// <summary>"Time (s)" is "Time".</summary>
    public static string WithoutUnit(string name) =>
        Unit().Replace(name, "").Trim() is { Length: > 0 } bare ? bare : name;

    /// <summary>"x (m)" and "1" give "x_1 (m)".</summary>
    public static string WithSuffix(string name, string suffix)
    {
        string bare = WithoutUnit(name);
        return $"{bare}_{suffix}{name[(name.IndexOf(bare, StringComparison.Ordinal) + bare.Length)..]}";
    }

    /// <summary>
    /// The names without their units, and fit to stand in a formula. x₂, x² and x[2] are x2, and x' is x_prime.
    /// </summary>
    public static string[] Symbols(IReadOnlyList<string> columns)
    {
        // An index that is the column's position has always been spelled so, as x_1.
        bool IsOutOfPlace(string name, int i) =>
            Index().Match(name) is { Success: true } index && index.Groups[1].Value != Invariant($"{i + 1}");

        bool keepsIndexes = columns.Where(IsOutOfPlace).Any();
        string Spelled(string name)
        {
            string indexed = keepsIndexes ? Index().Replace(name, "$1") : name;
            string primed = Primes()
                .Replace(WithoutUnit(indexed), primes => string.Concat(Enumerable.Repeat("_prime", primes.Length)));
            return string.Concat(Subscripts.AsDigits(primed).Select(AsDigit));
        }

        return Unique([.. columns.Select(Spelled).Select(Symbol)]);
    }

    /// <summary>As releases up to 1.1.0 spelled them, in formulas that are stored or that users have kept.</summary>
    public static string[] SymbolsWithoutSubscripts(IReadOnlyList<string> columns) =>
        Unique([.. columns.Select(WithoutUnit).Select(Symbol)]);

    private static char AsDigit(char letter) =>
        "⁰¹²³⁴⁵⁶⁷⁸⁹".IndexOf(letter) is >= 0 and int digit ? (char)('0' + digit) : letter;

    private static string[] Unique(string[] symbols)
    {
        Dictionary<string, int> uses = symbols.CountBy(symbol => symbol).ToDictionary();

        bool IsShared(string symbol) => uses[symbol] > 1;

        return [.. symbols.Select((symbol, i) => IsShared(symbol) ? Invariant($"{symbol}_{i + 1}") : symbol)];
    }

    private static string Symbol(string name)
    {
        string symbol = NotInASymbol().Replace(name, "_").Trim('_');
        return symbol is [var first, ..] && char.IsLetter(first) ? symbol : "x" + symbol;
    }

    [GeneratedRegex(@"\s*(\([^()]*\)|\[[^\[\]]*\]|\s/\s.*)\s*$")]
    private static partial Regex Unit();

    /// <summary>Brackets that touch the name and hold a whole number are no unit.</summary>
    [GeneratedRegex(@"(?<=\w)[(\[]([0-9]+)[)\]]")]
    private static partial Regex Index();

    [GeneratedRegex(@"(?<=^[^'′]+)['′]+$")]
    private static partial Regex Primes();

    [GeneratedRegex(@"\W+")]
    private static partial Regex NotInASymbol();
}
