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

    /// <summary>The names without their units, and fit to stand in a formula. x₂ is x2.</summary>
    public static string[] Symbols(IReadOnlyList<string> columns) =>
        SymbolsWithoutSubscripts([.. columns.Select(Subscripts.AsDigits)]);

    /// <summary>As releases up to 1.1.0 spelled them, in formulas that are stored or that users have kept.</summary>
    public static string[] SymbolsWithoutSubscripts(IReadOnlyList<string> columns)
    {
        string[] symbols = [.. columns.Select(Symbol)];
        Dictionary<string, int> uses = symbols.CountBy(symbol => symbol).ToDictionary();

        bool IsShared(string symbol) => uses[symbol] > 1;

        return [.. symbols.Select((symbol, i) => IsShared(symbol) ? Invariant($"{symbol}_{i + 1}") : symbol)];
    }

    private static string Symbol(string name)
    {
        string symbol = NotInASymbol().Replace(WithoutUnit(name), "_").Trim('_');
        return symbol is [var first, ..] && char.IsLetter(first) ? symbol : "x" + symbol;
    }

    [GeneratedRegex(@"\s*(\([^()]*\)|\[[^\[\]]*\]|\s/\s.*)\s*$")]
    private static partial Regex Unit();

    [GeneratedRegex(@"\W+")]
    private static partial Regex NotInASymbol();
}
